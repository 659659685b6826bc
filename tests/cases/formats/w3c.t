# --from w3c: logs whose #Fields: lines name the columns, from IIS, CloudFront and Zeek.

$ printf '#Version: 1.0\n#Fields: time sc-bytes sc-status\n01:00\t563\t301\n#Fields: sc-bytes time\n70 01:01\n' | awk --from w3c '{ print NR, NF, FIELDS[1], @"sc-bytes" }' 2>&1
1 3 time 563
2 2 sc-bytes 70
$ printf '#separator \\x09\n#path\tconn\n#fields\tts\tid.orig_h\tnote\n#types\ttime\taddr\tstring\n1.5\t192.0.2.1\t"a b\n#close\t2026\n' | gzip | awk --from w3c '{ print @"id.orig_h", @"note" } END { print NR }' 2>&1
192.0.2.1 "a b
1

# Between spaces, a value may be quoted. A client's stray quote is text
$ printf '#Fields: a b c\r\n1 "x ""y""" 2\r\n3 "x 4 \r\n5 a"b 6\r\n' | awk --from w3c '{ print @"b" "|" @"c" }' 2>&1
x "y"|2
"x|4
a"b|6

# A restart repeats the header
$ awk 'BEGIN { for (i = 1; i <= 300; i++) { if (i % 50 == 1) print "#Date: x\n#Fields: " (i == 101 ? "n id" : "id n"); print (i > 100 && i <= 150 ? i " x" : "x " i) } }' > f; awk --from w3c '{ s += @"n" * NR } END { print NR, s }' f f 2>&1
600 31635100

# Faults
$ printf '#Version: 1.0\n1 2\n' | awk --from w3c 1 2>&1; echo $?
rawk: error: -:2: no #Fields: line comes before the row "1 2"
2
$ printf '#Version: 1.0\n' | awk --from w3c 'END { print NR }' 2>&1
0
$ printf '#Fields: a b\n1\n' | awk --from w3c '{ print @"b" }' 2>&1
rawk: -:2: warning: the row "1" has 1 field, but the header has 2, so "b" is empty
(empty)
$ printf '#Fields: time bytes status\n01:00 563 301\n' | awk -H '{ print @"bytes" }' 2>&1
rawk: -:1: warning: "#Fields: time bytes status" is a directive, not a header; read this log with --from w3c
301
$ awk --from w3c --comment ';' 1 2>&1 | sed 1q
rawk: --from w3c cannot be used with --comment; it drops # lines itself

# A changed row keeps its separator, and an assigned value stays one field
$ printf '#Fields: a b c\n1 2 3\n1\t2\t3\n' | awk --from w3c '{ @"a" = "#x"; @"b" = ""; @"c" = "p q\t"; print }' 2>&1 | tr '\t' '|'
\x23x - "p q\x09"
\x23x|-|p q\x09

# In place, the directives stay, and so must the columns
$ printf '#Version: 1\n#Fields: ip n\n192.0.2.1 1\n#Fields: n ip\n2 192.0.2.2\n' > f; awk -i inplace --from w3c '{ @"ip" = "x" } 1' f; awk -i inplace --from w3c '{ delete @"ip" } 1' f 2>&1 | sed 1q; awk -i inplace --from w3c '{ @"new" = 1 } 1' f 2>&1 | sed 1q; sed 's/^/> /' f
rawk: command line:1: error: the edited log would keep its old #Fields: line, so its columns cannot be changed (FILENAME=f FNR=1)
rawk: error: the edited log would keep its old #Fields: line, so its columns cannot be changed
> #Version: 1
> #Fields: ip n
> x 1
> #Fields: n ip
> 2 x

# getline, --from auto, and CSV output by name
$ printf '#Fields: a b\n1 2\n#Fields: b a\n3 4\n' > f; awk --from w3c 'BEGIN { while ((getline < "f") > 0) print @"a" }' 2>&1; awk --from auto --csv-output --keep-header 1 f 2>&1
1
4
a,b
1,2
4,3

# A stray opening quote does not pair with the quotes of a value that is assigned after it
$ printf '#Fields: a b\n"x 1\n' | awk --from w3c '{ @"b" = " p"; print }' 2>&1
"""x" " p"
