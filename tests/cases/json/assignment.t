# Assigning to a member changes that member alone, or adds it.

# Text stays text
$ printf '%s\n' '{"n": 2, "id": 1.50}' | awk --jsonl '{ @"n" *= 2; @"note" = "say \"hi\"\n"; print }'
{"n": 4, "id": 1.50,"note":"say \"hi\"\n"}
$ awk --jsonl 'BEGIN { @"a" = 1; print }'
{"a":1}

# A copied member keeps its type, and a new one goes as deep as its name leads
$ echo '{"s":"12","n":12,"t":true,"z":null,"o":{"k":[1]}}' | awk --jsonl '{ @"a" = @"s"; @"b" = @"n"; @"c" = @"t"; @"d" = @"z"; @"o" = @"o"; @"o.k.1" = 2; @"n.x" = 3; @"p.q" = "4"; print; print (@"s" > 5), NF, FIELDS[NF] }'
{"s":"12","n":12,"t":true,"z":null,"o":{"k":[1,2]},"a":"12","b":12,"c":true,"d":null,"n.x":3,"p":{"q":"4"}}
1 11 p

# By number
$ echo '{"a":1,"a":2,"\u0062":3}' | awk --jsonl '{ $1 = "x"; print @"a", @"b", @("" "b"); print }'
2 3 3
{"a":"x","a":2,"\u0062":3}
$ echo '{"a":1}' | awk --jsonl '{ $3 = 1 }' 2>&1
rawk: command line:1: error: this object has no member 3; add one by name, as in @"name" = x (FILENAME=- FNR=1)
    { $3 = 1 }
         ^
[2]

# A copied number with an exponent keeps its digits under --number-format
$ echo '{"h":0.1234567891e1}' | awk --jsonl --number-format 1.234,5 '{ @"y" = $1; print; print $1 * 10 }'
{"h":0.1234567891e1,"y":1.234567891}
12.3457

# An edited `$0` stays JSON through an argument, a result and `?:`
$ echo '{"a":1}' > f; for copy in 'same($0)' 'whole()' '(NR ? $0 : "")' 'same(NR ? $0 : "")' '@f($0)' 'same($0 "")'; do awk --jsonl 'function same(x) { return x } function whole() { return $0 } { f = "same"; @"a"++; @"c" = '"$copy"'; print }' f; done
{"a":2,"c":{"a":2}}
{"a":2,"c":{"a":2}}
{"a":2,"c":{"a":2}}
{"a":2,"c":{"a":2}}
{"a":2,"c":{"a":2}}
{"a":2,"c":"{\"a\":2}"}
