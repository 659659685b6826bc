# --from access-log: the common and the combined format of Apache and nginx.

$ printf '%s\n' '192.0.2.1 - ada [10/Mar/2026:09:15:00 -0700] "GET /a?b=1 HTTP/1.1" 404 - "-" "Bot \"x\" 1.0"' | awk --from access-log '{ for (i = 1; i <= NF; i++) print FIELDS[i] "=" $i }' 2>&1
host=192.0.2.1
ident=-
user=ada
time=10/Mar/2026:09:15:00 -0700
method=GET
path=/a?b=1
protocol=HTTP/1.1
status=404
bytes=0
referer=-
agent=Bot "x" 1.0

# Requests that are not three words, and the common format beside the combined
$ for request in '\x16\x03' - '' 'GET /' 'GET /a b HTTP/1.1' 'GET /\x22a\"\\\x5C\xff HTTP/1.0' 'GET /a"b HTTP/1.1'; do printf '::1 - - [10/Mar/2026:09:15:00 +0000] "%s" 400 150\n' "$request"; done | awk --from access-log '{ print NF, @"method" "|" @"path" "|" @"protocol" "|" @"status" "|" @"agent" }' 2>&1
11 |\x16\x03||400|
11 |-||400|
11 |||400|
11 GET|/||400|
11 GET|/a b|HTTP/1.1|400|
11 GET|/"a"\\\xff|HTTP/1.0|400|
11 GET|/a"b|HTTP/1.1|400|
$ printf '%s\r\n' 'h - Ada Lee [t] "GET / HTTP/1.1" 200 5 "r" "a"' '' | gzip | awk --from access-log '{ print @"user" "|" @"agent" "|" }' 2>&1
Ada Lee|a|

# Extra fields are named after the first line's
$ printf '%s\n' 'h - - [t] "GET / HTTP/1.1" 200 5 "r" "a" "10.0.0.1, 10.0.0.2" 0.25' 'h - - [t] "GET / HTTP/1.1" 200 5 1234 x' | awk --from access-log '{ print NF, @"agent" "|" @"extra1" "|" @"extra2" }' 2>&1
13 a|10.0.0.1, 10.0.0.2|0.25
13 |1234|x

# A line in another format has no fields, and is not changed
$ printf '%s\n' 'h - - [t] "GET / HTTP/1.1" 200 5' 'example.org:80 h - - [t] "GET / HTTP/1.1" 200 5' 'h - - [t] "GET / HT' | awk --from access-log '{ print NF; @"host" = "x"; print }' 2>&1
11
x - - [t] "GET / HTTP/1.1" 200 5
rawk: -:2: warning: "example.org:80 h - - [t] \"GET / HTTP/1.1\" 200 5" is not in the common or the combined log format, so its fields are empty
0
example.org:80 h - - [t] "GET / HTTP/1.1" 200 5
0
h - - [t] "GET / HT
$ echo 'h - - [t] "GET / HTTP/1.1" 200 5' | awk --from access-log '{ print @"stauts" }' 2>&1
rawk: command line:1: error: no column is named "stauts"; the columns are "host", "ident", "user", "time", "method", "path", "protocol", "status", "bytes", "referer", "agent" (FILENAME=- FNR=1)
did you mean "status"?
    { print @"stauts" }
            ^
[2]

# A changed line stays in the format. A deleted field becomes a dash, and an assigned one cannot leave its place
$ printf '%s\n' '192.0.2.1 - ada [t z] "GET /a?key=1 HTTP/1.1" 200 - "" "Bot \"x\"" 7' '192.0.2.2 - - [t z] "\x16" 400 0' | awk --from access-log '{ sub(/[0-9]+$/, "0", @"host"); sub(/\?.*/, "", @"path"); delete @"user"; print }' 2>&1
192.0.2.0 - - [t z] "GET /a HTTP/1.1" 200 - "" "Bot \"x\"" 7
192.0.2.0 - - [t z] "\x16" 400 0
$ echo 'h - - [t] "GET / HTTP/1.1" 200 5' | awk --from access-log '{ @"host" = "a b"; @"time" = "]"; @"path" = "\"\n"; @"agent" = "x y"; @"note" = "p q"; print; $0 = $0; print NF, @"agent", @"note" }' 2>&1
a\x20b - - [\x5d] "GET \"\x0a HTTP/1.1" 200 5 "-" "x y" "p q"
12 x y p q
$ printf '%s\n' 'h - - [t] "GET / HTTP/1.1" 200 5' 'h - - [t] "GET / HTTP/1.1" 500 5' | awk --from access-log '@"status" == 500 { @"kind" = "bad" } 1' 2>&1
h - - [t] "GET / HTTP/1.1" 200 5
h - - [t] "GET / HTTP/1.1" 500 5 "-" "-" bad
$ printf '%s\n' 'h - - [t] "GET / HTTP/1.1" 200 5' 'junk' > f; awk -i inplace --from access-log '{ @"host" = "x" } 1' f 2>/dev/null; cat f
x - - [t] "GET / HTTP/1.1" 200 5
junk

# As CSV, and by getline
$ echo 'h - - [t] "GET /a,b HTTP/1.1" 200 - "-" "a \"b\""' | awk --from access-log --csv-output --keep-header 1 2>&1
host,ident,user,time,method,path,protocol,status,bytes,referer,agent
h,-,-,t,GET,"/a,b",HTTP/1.1,200,0,-,"a ""b"""
$ echo 'h - - [t] "GET /x HTTP/1.1" 200 5' > f; awk --from access-log 'BEGIN { while ((getline < "f") > 0) print @"path" }' 2>&1; awk --from auto '{ print @"path" }' f
/x
/x

# An edit keeps the escapes that reading does not decode, and a quoted value of nginx stays in its extra field
$ printf '%s\n' 'h - - [t] "GET /caf\xC3\xA9\\?t=1 HTTP/1.1" 200 5 "-" "x" rt=0.1 ua="a:80, b:80" z' | awk --from access-log '{ sub(/\?.*/, "", @"path"); print; print @"extra2" "|" @"extra3" }' 2>&1
h - - [t] "GET /caf\xC3\xA9\\ HTTP/1.1" 200 5 "-" "x" rt=0.1 ua="a:80, b:80" z
ua="a:80, b:80"|z

# A changed line splits into the same fields again, after a user's name with a space or a stray quote
$ echo 'h - u v [t] "GET /a" 200 5' | awk --from access-log '{ @"ident" = "i"; print }' 2>&1
h i u\x20v [t] "GET /a" 200 5
$ echo 'h - u [t] "GET /a" 200 5 "r" "a" k="x y' | awk --from access-log '{ $13 = "p q"; print }' 2>&1
h - u [t] "GET /a" 200 5 "r" "a" "k=\"x" "p q"
$ echo 'h - u [t] "GET /a" 200 5 k="x' | awk --from access-log '{ @"host" = "i"; print }' 2>&1
i - u [t] "GET /a" 200 5 "-" "-" "k=\"x"
