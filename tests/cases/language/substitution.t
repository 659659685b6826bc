# sub, gsub, gensub and match.

# Empty matches and anchors
$ awk 'BEGIN { s = "abc"; print gsub(/x*/, "-", s), s; s = "abc"; gsub(/b*/, "-", s); print s; s = "  a b"; gsub(/^ */, "", s); print s; s = "aaa"; gsub(/^a/, "b", s); print s }'
4 -a-b-c-
-a-c-
a b
baa

# Backslashes and & in the replacement
$ awk 'BEGIN { s = "a.b"; sub(/\./, "[&\\&\\\\&]", s); print s; print match("xabcd", /a|ab|abc/), RSTART, RLENGTH; print match("x", /y/), RSTART, RLENGTH }'
a[.&\.]b
2 2 3
0 0 -1
$ awk 'BEGIN { s = "aaa"; print gensub(/a/, "b", 2, s), gensub(/a/, "b", 5, s), gensub(/(x)?a/, "[\\1\\\\\\&&]", "G", s); t = "x"; sub(/x/, "\\\\\\\\ \\\\ \\q \\\\\\&", t); print t }'
aba aaa [\&a][\&a][\&a]
\\ \\ \q \&
$ awk --posix 'BEGIN { t = "x"; sub(/x/, "\\\\ \\q \\\\&", t); print t }'
\ \q \x

# Groups
$ awk 'BEGIN { print gensub(/(a+)(b+)/, "<\\2\\1\\0>", "g", "aab abb"), gensub(/o/, "0", 2, "foo boo"), gensub(/a?/, "x", "g", "ñ") }'
<baaaab> <bbaabb> fo0 boo xñx
$ awk 'BEGIN { match("key=val", /([a-z]+)=([a-z]+)(x)?/, m); print m[1], m[2], m[2, "start"], m[2, "length"], (3 in m) }'
key val 5 3 0
$ awk 'BEGIN { match("né=ça", /(.*)=(.)/, m); print m[1, "length"], m[2, "start"], m[0], length(m); match("x", /y/, m); print length(m) }'
2 4 né=ç 9
0

# Substituting in a field or the record
$ echo 'a b c' | awk '{ sub(/b/, "x y", $2); print NF, $0; sub(/a/, "p q"); print NF }'
3 a x y c
5
$ echo 'a  b' | awk -v OFS=- '{ sub(/x/, "y", $4); print NF, $0; $1 = $1; print }'
4-a  b
a-b--
