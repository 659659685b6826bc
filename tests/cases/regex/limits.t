# The limits of docs/limits.md on regexes. None depends on the process's stack.

# Past a limit
$ ulimit -s 256; awk 'BEGIN { r = sprintf("%100000s", ""); gsub(/ /, "(", r); print "" ~ r }' 2>&1 | head -1
rawk: command line:1: error: in this regex, groups and repetitions nest deeper than the limit of 250
$ awk '/((a{1000}){1000}){1000}/' 2>&1 | head -1; awk '/a{99999}/' 2>&1 | head -1
rawk: command line:1: error: in this regex, the pattern is over the limit of 2000000 elements
rawk: command line:1: error: in this regex, a count in this interval is over the limit of 32767
#case skips threads jit-midway: it is slow, and reads at most one record
$ awk --regex-syntax=gnu-awk 'BEGIN { s = sprintf("%60s", ""); print (s "b") ~ /^( *)*( *)*\1\2\1$/ }' 2>&1
rawk: command line:1: error: a regex with back-references needed over 50000000 steps; make its repetitions less ambiguous
    BEGIN { s = sprintf("%60s", ""); print (s "b") ~ /^( *)*( *)*\1\2\1$/ }
                                                     ^
[2]

# Within the limits
$ ulimit -s 256; awk 'BEGIN { r = sprintf("%240s", ""); t = r; gsub(/ /, "(", r); gsub(/ /, ")", t); print match("a", r "a" t, m), m[240] }'
1 a
#case needs python3
$ python3 -c "print('{ print match(\$0, /' + '(' * 249 + 'a' + ')' * 249 + '/) }')" > p; ulimit -s 128; echo a | awk -f p
1
