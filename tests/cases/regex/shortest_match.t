# Shortest-match repetition, of POSIX.1-2024.

# In functions and in RS
$ awk 'BEGIN { s = "<i>one</i>"; sub(/<.+?>/, "", s); print s }'
one</i>
$ awk 'BEGIN { s = "k=\"a\" j=\"b\""; n = gsub(/".*?"/, "S", s); print n, s }'
2 k=S j=S
$ awk 'BEGIN { match("aaab", /(a+?)(a*)b/, m); print m[1], m[2]; match("aaaa", /a{2,3}?/); print RLENGTH; match("ab", /ab??/); print RLENGTH }'
a aa
2
1
$ echo 'a,b,c; <i>x</i>' | awk '{ match($0, /(.*?,)(.*?);/, m); print m[1], m[2]; print gensub(/<(.+?)>/, "[\\1]", "g"); print split($0, p, /,.*?,|<.*?>/) }'
a, b,c
a,b,c; [i]x[/i]
4
$ printf 'one<!-- a -->two<!-- b -->three' | awk -v 'RS=<!--.*?-->' '{ print $0, RT }'
one <!-- a -->
two <!-- b -->
three 

# Only some dialects have it
$ for syntax in gawk posix ere traditional; do awk --regex-syntax $syntax 'BEGIN { match("aaa", /a+?/); print RLENGTH }'; done
1
1
3
3
