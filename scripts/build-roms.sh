#!/bin/bash
# Rebuilds the committed ROMs: runs every build.sh, or those under the given folders.
# __tests__/fixtures/sdk/sdk.sh lists the toolchains.
set -euo pipefail

if (($# == 0)); then
  cd "$(dirname "$0")/.."
  set -- __tests__ cores examples
fi

while IFS= read -r -d '' script; do
  echo "$script"
  bash "$script" </dev/null
done < <(find "$@" -name node_modules -prune -o -name build.sh -print0 | sort -z)
