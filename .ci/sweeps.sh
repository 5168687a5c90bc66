#!/usr/bin/env bash
# Run what the README's command leaves out: the later seeds, and the slow tests with other programs.
source "$(dirname "$0")/common.sh"

.venv/bin/pytest -q -n auto -m sweep
