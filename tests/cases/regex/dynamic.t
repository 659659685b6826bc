# A string that is used as a regex is scanned twice: for string escapes, then as a regex.

# Escapes
$ awk 'BEGIN { print "*" ~ "\\*", "a" ~ "\\.", "a" ~ "\.", "\n" ~ "[ \t\n]", "\t" ~ "\\t", "a\qc" }' 2>&1
rawk: command line:1: warning: `\.` is not an escape sequence, and stands for a plain `.`
    BEGIN { print "*" ~ "\\*", "a" ~ "\\.", "a" ~ "\.", "\n" ~ "[ \t\n]", "\t" ~ "\\t", "a\qc" }
                                                  ^
rawk: command line:1: warning: `\q` is not an escape sequence, and stands for a plain `q`
    BEGIN { print "*" ~ "\\*", "a" ~ "\\.", "a" ~ "\.", "\n" ~ "[ \t\n]", "\t" ~ "\\t", "a\qc" }
                                                                                        ^
1 0 1 1 1 aqc
$ awk 'BEGIN { print "a\qc" }' 2>&1 >/dev/null
rawk: command line:1: warning: `\q` is not an escape sequence, and stands for a plain `q`
    BEGIN { print "a\qc" }
                  ^
$ echo 'a | b' | awk 'BEGIN { FS = "[ \t]+\\|[ \t]+" } { print NF, $2 }'
2 b
