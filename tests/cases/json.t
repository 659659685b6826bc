# JSON Lines, and the json extension.

# --jsonl: one object a line, members by name, dots to descend, positions from 0; it implies -z
$ printf '%s\n' '{"status":503,"req":{"path":"/a"},"tags":["x","y"]}' '{"req":{"path":"/b"},"status":200}' | awk --jsonl '@"status" >= 500 { print @"req.path", @"tags.1", @"tags" }'
/a y ["x","y"]
$ printf '%s\n' '{"a.b":1,"a":{"b":2}}' | gzip | awk --jsonl '{ print @"a.b", NF, $1, $2, FIELDS[2] }'
1 2 1 {"b":2} a
$ printf '%s\n' '{ "s" : "caf\u00e9 \"q\" \ud83d\ude00", "id": 1585841080431321089, "ok": false, "no": null }' | awk --jsonl '{ print @"s"; print @"id", @"ok", !@"ok", "[" @"no" "]" }'
café "q" 😀
1585841080431321089 0 1 []
$ printf '%s\n' '{"a":1,"b":2}' '{"b":3}' | awk --jsonl '{ print "[" @"a" "]" }' 2>&1
[1]
[]

# Assigning changes that member alone, or adds it. Text stays text
$ printf '%s\n' '{"n": 2, "id": 1.50}' | awk --jsonl '{ @"n" *= 2; @"note" = "say \"hi\"\n"; print }'
{"n": 4, "id": 1.50,"note":"say \"hi\"\n"}

# A line that is no object has no members, and is reported. So is a name that no line had
$ printf '%s\n' '{"n":1}' 'panic: oops' '{"n":2' '{"n":4}' > log; awk --jsonl '{ s += @"n" } END { print NR, s }' log 2>err; grep -c 'log:2' err
4 5
1
$ printf '%s\n' '{"status":1}' | awk --jsonl '{ s += @"stauts" }' 2>&1 | grep -c stauts
1

# gawkextlib's json functions are built in
$ awk '@load "json"; BEGIN { print json::from_json("{\"a\":[5,{\"b\":\"x\"}]}", v), v["a"][1], v["a"][2]["b"]; print json::to_json(v, 1); print json::from_json("{", v) }'
1 5 x
{"a":[5,{"b":"x"}]}
0
$ awk -i json_compat 'BEGIN { json_fromJSON("[0.1234567891,12345678901234567890,\"7\",true,null,{},\"@/a/\"]", v); print json_toJSON(v, 1), typeof(v[7]); print json::from_json("[1,]", v), length(v), ERRNO }'
[0.1234567891,12345678901234567890,"7",true,null,{},"@/a/"] regexp
0 0 the text is not valid JSON at byte 4
$ awk -l json 'function wrap(a) { return json::to_json(a) } BEGIN { v[1] = "a\tb"; f = "json::to_json"; print wrap(v), @f(v, 1) }'
{"1":"a\tb"} ["a\tb"]

# A copied member keeps its type, and a new one goes as deep as its name leads
$ echo '{"s":"12","n":12,"t":true,"z":null,"o":{"k":[1]}}' | awk --jsonl '{ @"a" = @"s"; @"b" = @"n"; @"c" = @"t"; @"d" = @"z"; @"o" = @"o"; @"o.k.1" = 2; @"n.x" = 3; @"p.q" = "4"; print; print (@"s" > 5), NF, FIELDS[NF] }'
{"s":"12","n":12,"t":true,"z":null,"o":{"k":[1,2]},"a":"12","b":12,"c":true,"d":null,"n.x":3,"p":{"q":"4"}}
1 11 p
$ echo '{"a":1,"a":2,"\u0062":3}' | awk --jsonl '{ $1 = "x"; print @"a", @"b", @("" "b"); print }'
2 3 3
{"a":"x","a":2,"\u0062":3}
$ echo '{"a":1}' | awk --jsonl '{ $3 = 1 }' 2>&1
rawk: command line:1: error: this object has no member 3; add one by name, as in @"name" = x (FILENAME=- FNR=1)
    { $3 = 1 }
         ^
[2]
$ awk --jsonl 'BEGIN { @"a" = 1; print }'
{"a":1}

# Marks, line ends, empty lines and other files
$ printf '\357\273\277{"a":1}\r\n\r\n{"a":2}\r\n' > f; printf '{"a":3}\r{"a":4}\r' > g; awk --jsonl '{ print NR, @"a" } END { while ((getline < "f") > 0) print @"a" }' f g 2>&1
1 1
2 2
3 3
4 4
1
2
$ printf '{"a":1}\r\n\r\noops\r\n' > f; awk --jsonl -i inplace '{ @"a"++; print }' f 2>/dev/null; tr '\r' '~' < f
{"a":2}~
~
oops~

# What is not JSON Lines is told what it is
$ printf '{\n  "a": 1\n}\n' | awk --jsonl '{ s += @"a" }' 2>&1
rawk: -:1: warning: "{" starts a pretty-printed document; --jsonl reads one object a line, as `jq -c .` writes
rawk: warning: 3 lines were not JSON objects
$ echo '[{"a":1}]' | awk --jsonl '{ s += @"a" }' 2>&1
rawk: -:1: warning: "[{\"a\":1}]" starts an array; --jsonl reads one object a line, as `jq -c '.[]'` writes
rawk: warning: 1 line was not a JSON object
$ awk 'BEGIN { printf "{\"a\":"; for (i = 0; i < 100000; i++) printf "["; print "" }' | awk --jsonl '{ print NF }' 2>&1 | sed 's/".*"\.\.\.//'
rawk: -:1: warning:  nests deeper than the limit of 1000, so it has no members
0
rawk: warning: 1 line was not a JSON object
$ awk --jsonl --csv 1 2>&1 | head -1
rawk: --jsonl cannot be used with --csv, --table or --header; to write CSV, add --csv-output

# A warning has the row's line after the row has been rewritten
$ printf '{"a":1}\n{"a":"n/a"}\n' | awk --jsonl '{ @"b" = 1; s += @"a" }' 2>&1 | cut -d' ' -f2
-:2:
