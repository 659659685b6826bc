# The default regex syntax.

# Leftmost-longest, anchors, escapes and intervals
$ echo aaaabcd | awk '{ sub(/a+/, "<A>"); print; sub(/b|bc|bcd/, "<B>"); print }'
<A>bcd
<A><B>
$ awk 'BEGIN { s = "line1\nLINE 2"; print s ~ /^L/, s ~ /1$/, s ~ /1.L/, s ~ /\`l/, "a^b" ~ /a^b/, "\0" ~ /./ }'
0 0 1 1 0 1
$ awk 'BEGIN { print "a+b" ~ /a\+b/, "/" ~ /\057/, "A" ~ /\x41/, "\b" ~ /\b/, "aab" ~ /^a\52b/, "\t" ~ /[\t]/, "\"" ~ /\"/ }'
1 1 1 1 1 1 1
$ awk 'BEGIN { print "whhhy" ~ /wh{3}y/, "why" ~ /wh{2,}y/, "whhhhhhy" ~ /wh{3,5}y/, "" ~ /^(a|)$/ }'
1 0 0 1

# Bracket expressions
$ awk 'BEGIN { print "]" ~ /[]a]/, "]" ~ /[^]a]/, "]" ~ /[d\]]/, "-" ~ /[a-]/, "[" ~ /[[-]/, "^" ~ /[a^]/, "\\" ~ /[\\]/, "&" ~ /[a&&b]/, "\n" ~ /[^a]/ }'
1 0 1 1 1 1 1 1 1
$ awk 'BEGIN { n = split("alnum alpha blank cntrl digit graph lower print punct space upper xdigit", c); for (i = 1; i <= n; i++) { s = "aZ9f _\t\n\001!"; printf "%d ", gsub("[[:" c[i] ":]]", "", s) } print "" }'
4 3 2 3 1 6 2 7 2 3 1 3 
$ awk 'BEGIN { print "é" ~ /^[[:alpha:]]$/, "É" ~ /[[:upper:]]/, "B" ~ /[a-z]/, "é" ~ /^[^a]$/, "-" ~ /[[.-.]]/ }'
1 1 0 1 1

# GNU operators
$ awk 'BEGIN { print "stowaway" ~ /\<away/, "stow it" ~ /stow\>/, "balls" ~ /\yballs?\y/, "crate" ~ /\Brat\B/, "dirty rat" ~ /\Brat\B/, "_" ~ /\w/, "_" ~ /\W/, " " ~ /\s/ }'
0 1 1 1 0 1 0 1
$ awk 'BEGIN { s = "né à Sète"; gsub(/\<\w/, "[&]", s); print s }'
[n]é [à] [S]ète

# IGNORECASE
$ awk 'function t() { return "aB" ~ /ab/ } BEGIN { print t(); IGNORECASE = 1; print t(), "É" ~ /é/, ("a" == "A"), index("xA", "a"), split("1X2", p, /x/); a["k"]; print ("K" in a); IGNORECASE = 0; print t() }'
0
1 1 1 2 2
0
0
$ awk --traditional -v IGNORECASE=1 'BEGIN { print "A" ~ /a/ }'
0
