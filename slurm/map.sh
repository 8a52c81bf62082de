#!/usr/bin/env bash
# Maps in parts as a Slurm job array, and merges them once all are done:
#
#   slurm/map.sh PARTS RESULT FILE... [options of "tailmap map"]
#
# Running it again submits only the parts that are still missing, and those go on from where they stopped.
# sbatch takes the partition, account and time limit from SBATCH_PARTITION, SBATCH_ACCOUNT and SBATCH_TIMELIMIT.
set -euo pipefail

export TAILMAP=${TAILMAP:-$(dirname "$(realpath "$0")")/../dist/cli/tailmap.js}
export MEMORY=${MEMORY:-2000} CORES=${CORES:-2}

if [ $# -lt 3 ] || ! [[ $1 =~ ^[1-9][0-9]*$ ]] || ! [[ $2 =~ \.(csv|nc|tiff?)$ ]]; then
  echo "Usage: $0 PARTS RESULT.csv|.nc|.tif FILE... [options of \"tailmap map\"]" >&2
  exit 1
fi
parts=$1 result=$2 folder=$2.parts
shift 2

# Parts from another command would be taken for finished ones.
mkdir -p "$folder"
command=$(printf '%q ' "$parts" "$@")
if [ -e "$folder/command" ] && [ "$(<"$folder/command")" != "$command" ]; then
  echo "$folder has the parts of another command, so remove it or choose another result." >&2
  exit 1
fi
echo "$command" >"$folder/command"

files=() missing=()
for ((i = 1; i <= parts; i++)); do
  files+=("$folder/$i.nc")
  [ -e "$folder/$i.nc" ] || missing+=("$i")
done

submit=(sbatch --parsable --export=ALL --mem="$((MEMORY + MEMORY / 10))M")
after=()
if [ ${#missing[@]} -gt 0 ]; then
  array=$("${submit[@]}" --job-name=tailmap --array="$(IFS=,; echo "${missing[*]}")" --requeue \
    --cpus-per-task="$CORES" --output="$folder/%a.log" --open-mode=append /dev/stdin "$parts" "$folder" "$@" <<'TASK'
#!/usr/bin/env bash
exec node "$TAILMAP" map "${@:3}" --part "$SLURM_ARRAY_TASK_ID/$1" --out "$2/$SLURM_ARRAY_TASK_ID.nc" \
  --memory "$MEMORY" --threads "$CORES"
TASK
  )
  echo "Parts: job $array"
  after=(--dependency="afterok:${array%%;*}" --kill-on-invalid-dep=yes)
fi

merge=$("${submit[@]}" --job-name=tailmap-merge "${after[@]}" --output="$folder/merge.log" /dev/stdin "$result" "${files[@]}" <<'TASK'
#!/usr/bin/env bash
exec node "$TAILMAP" merge "${@:2}" --out "$1"
TASK
)
echo "Merge: job $merge"
