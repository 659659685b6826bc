# Reading JSON Lines with --jsonl, which implies -z.

# Members by name, with dots to descend and positions from 0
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

# Byte order marks, line ends, empty lines and getline
$ printf '\357\273\277{"a":1}\r\n\r\n{"a":2}\r\n' > f; printf '{"a":3}\r{"a":4}\r' > g; awk --jsonl '{ print NR, @"a" } END { while ((getline < "f") > 0) print @"a" }' f g 2>&1
1 1
2 2
3 3
4 4
1
2
