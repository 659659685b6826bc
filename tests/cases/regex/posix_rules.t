# Where the regex references go beyond gawk, or differ from it. Expected output is worked out from the references.

# Operators with nothing to act on, and intervals with no minimum
$ awk 'BEGIN { print "+" ~ /+/, "a" ~ /+/, "*a" ~ /^(*a)$/, "a{1" ~ /a{1/, "{" ~ /{/, "a)" ~ /a)/ }'
1 0 1 1 1 1
$ awk 'BEGIN { print "wy" ~ /wh{,2}y/, "whhhy" ~ /wh{,2}y/ }'
1 0

# Equivalence classes and collating symbols
$ awk 'BEGIN { s = "eèéE"; print gsub(/[[=e=]]/, "", s), "ch" ~ /^[[.ch.]]$/, "c" ~ /^[[.ch.]]$/, "à" ~ /[[=a=]bc]/ }'
3 1 0 1

# Subexpressions are longest too, from left to right
$ awk 'BEGIN { match("x:=y", /^([^:=]*)(:|:=)(.*)$/, m); print m[2], m[3]; match("abcd", /(a|ab)(c|bcd)(d*)/, m); print m[1], m[2], m[3] }'
:= y
ab c d
