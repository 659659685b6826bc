# --posix, --traditional and --regex-syntax. Where gawk lacks a dialect or departs from its references, expected output
# is worked out from the references.

# --posix and --traditional
$ awk --posix 'BEGIN { print "w" ~ /\w/, "a" ~ /\w/, "aa" ~ /^a{2}$/ }'
1 0 1
$ awk --traditional 'BEGIN { print "a" ~ /\w/, "a*b" ~ /^a\52b/, "aab" ~ /^a\52b/ }'
0 1 0
$ awk --traditional --re-interval 'BEGIN { print "aa" ~ /^a{2}$/ }'
1
$ awk --traditional 'BEGIN { print "aa" ~ /^a{2}$/, "a{2}" ~ /^a{2}$/, "a" ~ /^[[:alpha:]]$/ }'
0 1 0
$ awk --traditional 'BEGIN { print "a" ~ /[[:alpha:]]/ }' 2>&1 >/dev/null
rawk: command line:1: warning: in this regex, classes like `[:alpha:]` are plain text in traditional syntax
    BEGIN { print "a" ~ /[[:alpha:]]/ }
                          ^
$ awk --posix 'BEGIN { print "\0" ~ /./ }'
0

# BRE
$ echo ABC123ABCABC | awk --regex-syntax=bre '{ print match($0, /\([A-Z]*\)123\1*/), RLENGTH }'
1 12
$ awk --regex-syntax=bre 'BEGIN { print "a+" ~ /^a+$/, "a|b" ~ /^a|b$/, "(a)" ~ /^(a)$/, "aaa" ~ /^a\{2,3\}$/, "a{2}" ~ /^a{2}$/, "a^b$c" ~ /a^b$c/, "*a" ~ /^*a/ }'
1 1 1 1 1 1 1
$ echo 'left right' | awk --regex-syntax=bre '{ sub(/\([a-z]*\) \([a-z]*\)/, "\\2 \\1 [&]"); print }'
right left [left right]

# ERE as in grep -E, where a backslash in brackets is itself
$ awk --regex-syntax=ere 'BEGIN { print "\\" ~ "^[\\.]$", "aa" ~ /^a{2}$/, "DEFx" ~ /^ABC|DEF$/ }'
1 1 0

# gnu-awk as in find -regextype gnu-awk
$ awk --regex-syntax=gnu-awk 'BEGIN { print "abab" ~ /^(ab)\1$/, "abba" ~ /^(a)(b)\2\1$/, "abac" ~ /^(ab)\1$/, "a b" ~ /a\b/, "ab" ~ /a\b/, "a)" ~ /a)/, "a{1" ~ /a{1/ }'
1 1 0 1 0 1 1
