#!/usr/bin/env bash
# Run the tests that lean on libraries, with the lowest version of each that pyproject.toml allows.
source "$(dirname "$0")/common.sh"

python3 .ci/minimum_versions.py | tee "$scratch/constraints.txt"
python3 -m venv "$scratch/env"
retry "$scratch/env/bin/pip" install -q --no-compile -c "$scratch/constraints.txt" -e ".[test]"
"$scratch/env/bin/pytest" -q -p no:cacheprovider --ignore tests/web "$@"
"$scratch/env/bin/pytest" -q -p no:cacheprovider -m sweep tests/files tests/excel tests/inputs/test_limits.py
