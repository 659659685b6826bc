# N=500
# Reads each column of a wide table by its name.
# options: --table
# input: BEGIN { for (r = 0; r < 6; r++) for (i = 1; i <= N; i++) printf "%s%d%s", r ? "" : "c", i, i == N ? "\n" : "," }
{ for (i = 1; i <= NF; i++) s += @(FIELDS[i]) }
END { print s }
