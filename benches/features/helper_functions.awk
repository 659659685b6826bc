# group=compute input=table.tsv
function abs(x) { return x < 0 ? -x : x }
function max(a, b) { return a > b ? a : b }
function trim(s) { sub(/^[ \t]+/, "", s); sub(/[ \t]+$/, "", s); return s }
{ peak = max(peak, abs($8)); size += length(trim($7)) }
END { print peak, size }
