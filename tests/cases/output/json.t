# --to jsonl and --to json.

# A cell is a number only if it is one in JSON's syntax, and a double can hold it
$ printf 'v\n1\n-0\n1.20\n007\n+5\n.5\n5.\n1e5\n12e345\n1e-999\n0e999\n0x1A\n 7\n9007199254740993\ntrue\n[1]\n""\n' | awk --from csv --to jsonl 1
{"v":1}
{"v":-0}
{"v":1.20}
{"v":"007"}
{"v":"+5"}
{"v":".5"}
{"v":"5."}
{"v":1e5}
{"v":"12e345"}
{"v":"1e-999"}
{"v":0e999}
{"v":"0x1A"}
{"v":" 7"}
{"v":9007199254740993}
{"v":"true"}
{"v":"[1]"}
{"v":""}
$ printf 'id,zip,name,price\n1,007,"Pen, ""blue""",1.20\n2,,Ink,\n' | awk --from csv --to jsonl 1
{"id":1,"zip":"007","name":"Pen, \"blue\"","price":1.20}
{"id":2,"zip":"","name":"Ink","price":""}
$ printf 'id,zip,name,price\n1,007,"Pen, ""blue""",1.20\n' | awk --from csv --to jsonl '{ print @"zip", $4, @"NAME" }'
{"zip":"007","price":1.20,"name":"Pen, \"blue\""}

# Strings are escaped, in keys too
$ printf '"a""\\","b\tc"\n"x\ny\r","\001\033[0m\177 é 東"\n' | awk --from csv --to jsonl 1 | tr '\177' '?'
{"a\"\\":"x\ny\r","b\tc":"\u0001\u001b[0m? é 東"}

# A short row has nulls, a long one has numbered keys, and a repeated name gets a suffix
$ printf 'a,a,b\n1\n1,2,3,4\n' | awk --from csv --to jsonl 1 2>&1
{"a":1,"a_2":null,"b":null}
rawk: -:3: warning: the row "1,2,3,4" has 4 fields, but the header has 3
{"a":1,"a_2":2,"b":3,"column 4":4}
$ printf 'a,b\n1,2,3\n' | awk --from csv --to jsonl '{ print $0, NR }' 2>/dev/null
{"a":1,"b":2,"NR":1,"column 4":3}
$ awk --to jsonl 'BEGIN { x = 1; print x, x, x + 1, "k" }'
{"x":1,"x_2":1,"column 3":2,"column 4":"k"}

# Invalid UTF-8 is replaced, with a warning, whatever the locale
$ printf 'caf\351 ok\n' | awk --to jsonl '{ print word = $1 }' 2>&1
{"word":"caf�"}
rawk: warning: text that is not valid UTF-8 is written to JSON with U+FFFD for the invalid bytes; name the input's encoding, as in --encoding windows-1252
$ printf 'caf\351\nx\n' | LC_ALL=C awk --from csv --to jsonl 1 2>&1 | grep -v '^{'
rawk: -:1: warning: "caf\xe9" is not valid UTF-8; name the file's encoding, as in --encoding windows-1252
rawk: warning: text that is not valid UTF-8 is written to JSON with U+FFFD for the invalid bytes; name the input's encoding, as in --encoding windows-1252
$ printf '{"a":["\351"]}\n' | awk --jsonl --to jsonl 1 2>&1 | grep -c '^{"a":\["�"\]}$\|with U+FFFD'
2

# The program's values keep their types. Infinity is a string
$ awk --to jsonl 'BEGIN { print n = 2 / 3, s = "12", b = mkbool(1), u, inf = -log(0), big = 2 ^ 70, money = 1234567.891 }'
{"n":0.666667,"s":"12","b":true,"u":null,"inf":"+inf","big":1180591620717411303424,"money":1234567.89}
$ printf '404\n007\n404\n' | awk --to jsonl '{ hits[$1]++ } END { for (code in hits) print code, hits[code] }'
{"code":404,"hits":2}
{"code":"007","hits":1}
$ awk --to jsonl -v OFMT='%.1f%%' 'BEGIN { print share = 12.34 }'
{"share":"12.3%"}
$ awk -M --to jsonl 'BEGIN { print big = 2 ^ 100 }'
{"big":1267650600228229401496703205376}

# So do the members of JSON input
$ echo '{"user":{"id":7,"tags":["a"]},"ok":true,"s":"12","n":null,"e":"","t":"[1]"}' | awk --jsonl --to jsonl '{ print id = @"user.id", @"user", @"ok", @"s", @"n", @"e", @"t" }'
{"id":7,"user":{"id":7,"tags":["a"]},"ok":true,"s":"12","n":null,"e":"","t":"[1]"}
$ printf '%s\n' '{"a":1,"b":2}' '{"b":4,"a":3}' | awk --jsonl --to jsonl '{ print $1 }'
{"a":1}
{"b":4}

# A JSON record is copied. Beside other values, or after it was stored, it gives its members
$ echo ' {"a": 1.0, "u": {"b": "\u00e9"}} ' | awk --jsonl --to jsonl 1
{"a": 1.0, "u": {"b": "\u00e9"}}
$ echo '{"a":1,"u":{"b":2}}' | awk --jsonl --to jsonl '{ @"a" = "x"; print; print NR, $0; row = $0; u = @"u"; print row; print u, row }'
{"a":"x","u":{"b":2}}
{"NR":1,"a":"x","u":{"b":2}}
{"a":"x","u":{"b":2}}
{"u":{"b":2},"a":"x","u_2":{"b":2}}
$ echo '[[1,"a"],5,"s",null]' | awk --from json --to jsonl 1 2>/dev/null
[1,"a"]
5
"s"
null
$ printf '%s\n' 'not "JSON"' '{"a":1}' | awk --jsonl --to jsonl 1 2>/dev/null
{"column 1":"not \"JSON\""}
{"a":1}

# What rawk reads beyond JSON is written as JSON
$ printf '%s\n' '{"a":[NaN,-Infinity,-1],"NaN":"Infinity \x22q\x22 \xC3\xA9 \\x41 \" NaN"}' | awk --jsonl --to jsonl '1; { print @"a", @"NaN" }'
{"a":["NaN","-Infinity",-1],"NaN":"Infinity \"q\" é \\x41 \" NaN"}
{"a":["NaN","-Infinity",-1],"NaN":"Infinity \"q\" é \\x41 \" NaN"}

# Assigned, deleted and renamed columns; stored rows
$ printf 'a,b,c\n1,"2",3\n' | awk --from csv --to jsonl '{ delete @"a"; rename("b", "z"); @"d" = 1234567.125; print }'
{"z":2,"c":3,"d":1234567.125}
$ printf 'k,v\nx,007\ny,"p,q"\n' | awk --from csv --to jsonl '{ row[NR] = $0 } END { for (i = 3; i > 0; i--) print i, row[i] }'
{"i":3,"k":"","v":""}
{"i":2,"k":"y","v":"p,q"}
{"i":1,"k":"x","v":"007"}
$ printf 'a,b\n1,2\n' | awk --from csv --to jsonl '{ for (i = 1; i <= NF; i++) print $i }'
{"a":1}
{"b":2}

# A changed $0 splits into the same cells again
$ for options in '--csv -H' '--from csv' --table; do printf 'a;b\n1;2\n' | awk $options --to jsonl '{ $1 = "p; q"; sub(/p/, "z") } 1'; done
{"a":"z; q","b":2}
{"a":"z; q","b":2}
{"a":"z; q","b":2}

# Numbers in another notation are written in JSON's
$ printf 'item;price\ntea;1.002,50\nink;007\n' | awk --from csv --number-format 1.234,5 --to jsonl '{ print $0, half = @"price" / 2 }'
{"item":"tea","price":1002.50,"half":501.25}
{"item":"ink","price":"007","half":3.5}

# Plain text. The program's own header names the keys
$ printf 'x 1\n\ny 2 z\n' | awk --to jsonl 1
{"column 1":"x","column 2":1}
{}
{"column 1":"y","column 2":2,"column 3":"z"}
$ printf 'x 1\n' | awk --to jsonl 'BEGIN { print "name", "count" } { print $1, $2 }'
{"name":"x","count":1}

$ seq 2 | awk --to jsonl '$1 > 5 { print $1, $2 } { print "a", "b" }' 2>&1
rawk: warning: a print of constants was taken for the header, and is now printed as a row; to make it a row each time, name a value, as in print kind = "a"
{"a":"a","b":"b"}

# An array is whole with no rows, after exit, and after an error
$ printf 'a,2024\nx,1\ny,2\n' | awk --table --to json 1
[
{"a":"x","2024":1},
{"a":"y","2024":2}
]
$ awk --to json 0 /dev/null
[
]
$ seq 5 | awk --to json '{ print n = $1 } NR == 2 { exit 3 }'
[
{"n":1},
{"n":2}
]
[3]
$ seq 5 | awk --to json '{ print n = 6 / (3 - $1) }' 2>/dev/null
[
{"n":3},
{"n":6}
]
[2]
$ awk --to json 1 missing 2>&1
rawk: error: cannot open "missing": No such file or directory
[2]

# Text has no place in JSON, apart from blank lines
$ seq 2 | awk --to json '{ print n = $1; print "" }'
[
{"n":1},
{"n":2}
]
$ seq 2 | awk --to json '{ print n = $1 } END { printf "%d rows\n", NR }' 2>err; head -1 err
[
{"n":1},
{"n":2}
]
rawk: command line:1: error: --to json has no place for the text of printf; print the values, as in print name, price = sprintf("%.2f", x) (FILENAME=- FNR=2)
