# gawkextlib's json extension.

# from_json and to_json
$ awk '@load "json"; BEGIN { print json::from_json("{\"a\":[5,{\"b\":\"x\"}]}", v), v["a"][1], v["a"][2]["b"]; print json::to_json(v, 1); print json::from_json("{", v) }'
1 5 x
{"a":[5,{"b":"x"}]}
0
$ awk -i json_compat 'BEGIN { json_fromJSON("[0.1234567891,12345678901234567890,\"7\",true,null,{},\"@/a/\"]", v); print json_toJSON(v, 1), typeof(v[7]); print json::from_json("[1,]", v), length(v), ERRNO }'
[0.1234567891,12345678901234567890,"7",true,null,{},"@/a/"] regexp
0 0 the text is not valid JSON at byte 4
$ awk -l json 'function wrap(a) { return json::to_json(a) } BEGIN { v[1] = "a\tb"; f = "json::to_json"; print wrap(v), @f(v, 1) }'
{"1":"a\tb"} ["a\tb"]
