# Matching takes linear time. A quadratic or exponential algorithm would time out.

# Ambiguous patterns, and many alternatives
$ awk 'BEGIN { s = sprintf("%100000s", ""); gsub(/ /, "a", s); print s ~ /(a*)*b/, s ~ /(a|b)*a(a|b){30}$/, match(s, /^(a|aa)+$/, m) }'
0 1 1
#case skips threads jit-midway: it is slow, and reads at most one record
$ awk 'BEGIN { for (i = 0; i < 10000; i++) r = r (i ? "|" : "") "w" i * 7919 "z"; for (i = 0; i < 50000; i++) n += ("a w" i * 7919 "z b") ~ r; print n }'
10000
#case skips threads jit-midway: it is slow, and reads at most one record
$ awk 'BEGIN { s = sprintf("%200000s", ""); gsub(/ /, "a", s); print match(s, /(a|a*b)*/, m), m[1, "start"], match(s, /a*b/), match(s "c", /a*b|c/) }'
1 200000 0 200001

# gsub does not scan the rest of the text for each match
$ awk 'BEGIN { s = sprintf("%300000s", ""); gsub(/ /, "a", s); print gsub(/a|a*b/, "x", s) }'
300000
$ awk 'BEGIN { s = t = sprintf("%300000s", ""); gsub(/ /, "<a>", s); gsub(/ /, "<a", t); print gsub(/<.+?>/, "", s), gsub(/<.*?X|a/, "", t) }'
300000 300000

# A regex RS
#case skips threads jit-midway: it is slow, and reads at most one record
$ head -c 30000000 /dev/zero | awk -v 'RS=\0[^x]*x' '{ print NR, length($0) }'
1 30000000
$ seq 200000 | awk -v 'RS=0+\n' '{ n += length($0) + length(RT) } END { print NR, n }'
20000 1288895
