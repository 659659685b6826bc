# N=500
# Assigns each member of wide JSON objects.
# options: --jsonl
# input: BEGIN { for (r = 0; r < 2; r++) for (i = 1; i <= N; i++) printf "%s\"k%d\":%d%s", i == 1 ? "{" : ",", i, i, i == N ? "}\n" : "" }
{ for (i = 1; i <= NF; i++) $i *= 2 }
END { print $NF }
