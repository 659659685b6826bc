# String functions.

# substr and index
$ awk 'BEGIN { print substr("hello", 0, 3), substr("hello", 2), substr("hello", 4, 99), "[" substr("hello", 2, -1) substr("hello", 9) "]", index("hello", "ll"), index("a", "b") }'
hel ello lo [] 3 0
$ awk 'BEGIN { s = "hello"; print substr(s, -1, 3), substr(s, 1.9, 2.9), substr(s, 5, 1e300), substr(12345, 2, 2), index(s, ""), length(1 / 4) }'
hel he o 23 1 4

# split and patsplit
$ awk 'BEGIN { n = split("a1b22c", f, /[0-9]+/, s); print n, s[2]; print patsplit("a1b22", f, /[0-9]+/, s), f[2], s[0] }'
3 22
2 22 a
$ awk 'BEGIN { n = split(" a  b ", f, " ", s); print n, length(s[0]), length(s[1]), length(s[2]); n = split(":a:", f, ":", s); print n, length(s), (0 in s) }'
2 1 2 1
3 2 0
$ awk 'BEGIN { n = patsplit("ab12cd", f, /[a-z]+/, s); print n, (0 in s), s[1], (2 in s), length(s); print split("abc", f, //), split("a.b", f, /./) }'
2 1 12 1 3
3 4

# Letter case
$ awk 'BEGIN { print toupper("ßéǆ"), tolower("ÉİΣ") == tolower("éİΣ"); IGNORECASE = 1; print index("ÉÉa", "éA"), ("É" == "é"), ("a" < "B") }'
ßÉǄ 1
2 1 1
