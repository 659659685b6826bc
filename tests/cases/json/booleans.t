# With JSON input, true and false mean themselves.

# In comparisons and in assignments
$ printf '%s\n' '{"u":"a","ok":true}' '{"u":"b","ok":false}' '{"u":"c"}' | awk --jsonl '@"ok" == true { @"seen" = true; print } @"ok" == false { print @"u" }' 2>&1
{"u":"a","ok":true,"seen":true}
b
$ awk --jsonl --check '@"ok" == true' 2>&1

# Not if the program or the command line sets them, and not with other input
$ echo '{"ok":true}' | awk --jsonl '{ true++; false[1] = 2; print true, false[1] }'
1 2
$ echo '{"ok":true}' | awk --jsonl -v true=yes '{ print true, false }'
yes 0
$ awk 'BEGIN { print "[" true "]" }'
[]

# A boolean that is compared with the string gets a warning, and a string does not
$ printf '%s\n' '{"ok":true}' '{"ok":false}' | awk --jsonl '@"ok" == "true"' 2>&1
rawk: command line:1: warning: `@"ok"` is a boolean, which never equals the string "true"; write true without quotes
$ echo '{"ok":"false"}' | awk --jsonl '"false" == @"ok"' 2>&1
{"ok":"false"}
