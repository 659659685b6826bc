# A string that is used as a regex is scanned twice: for string escapes, then as a regex.

# Escapes
$ awk 'BEGIN { print "*" ~ "\\*", "a" ~ "\\.", "a" ~ "\.", "\n" ~ "[ \t\n]", "\t" ~ "\\t", "a\qc" }' 2>/dev/null
1 0 1 1 1 aqc
$ awk 'BEGIN { print "a\qc" }' 2>&1 >/dev/null | grep -q warning && echo told
told
$ echo 'a | b' | awk 'BEGIN { FS = "[ \t]+\\|[ \t]+" } { print NF, $2 }'
2 b
