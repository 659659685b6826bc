# N=2000
# Reads each position of long JSON arrays.
# options: --jsonl
# input: BEGIN { for (r = 0; r < 2; r++) for (i = 1; i <= N; i++) printf "%s%d%s", i == 1 ? "{\"v\":[" : ",", i, i == N ? "]}\n" : "" }
{ for (i = 0; i < N; i++) s += @("v." i) }
END { print s }
