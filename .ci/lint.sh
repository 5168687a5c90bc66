#!/usr/bin/env bash
# Check the style and the types.
source "$(dirname "$0")/common.sh"

.venv/bin/ruff check .
.venv/bin/ruff format --check .
.venv/bin/mypy

# The page's JavaScript. Its types are in JSDoc comments and in types.d.ts.
retry npm install --silent --ignore-scripts --no-audit --no-fund --prefix "$scratch" @biomejs/biome@2.6.11 typescript@7.1.2
"$scratch/node_modules/.bin/biome" ci --error-on-warnings
"$scratch/node_modules/.bin/tsc" --noEmit --allowJs --checkJs --strict --target esnext --module esnext \
    --moduleResolution bundler xlplan/web/static/*.js xlplan/web/static/types.d.ts
