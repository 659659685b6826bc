# CSV, headers, encodings and compression, beyond files.t.

# CSV
$ printf 'a,"x\r\ny",""\r\n"5"" nail",b"c"d,"e"f\n\nlast' | awk --csv '{ print NF, length($2), $1, $3 }'
3 4 a 
3 5 5" nail e"f
0 0  
1 0 last 
$ printf 'a,b\n"two\nlines",x\nc,"never ""closed\nd\n' > f; awk --csv 'END { print NR }' f 2>&1
rawk: f:4: warning: the quote that opens on this line is never closed, so the rest of the file is one field
3
$ printf 'a,"b,c"\n' > f; awk --csv 'BEGIN { getline < "f"; print $2, PROCINFO["CSV"]; $0 = "\"x,y\",z"; print $1, split("p,q r", a, " ") }'
b,c 1
x,y 2
$ printf 'a\t"b\tc"\n' | awk --csv --csv-separator '\t' --csv-output '{ $1 = $1; print $2, NF; print }'
"b	c"	2
a	"b	c"
$ echo 'a,b' | awk --csv -F';' '{ print NF }' 2>&1
rawk: warning: FS has no effect with --csv; --csv-separator sets the separator
2
$ echo '=cmd,-1,"@x,y"' | awk --csv --csv-output=spreadsheet '{ print; print "+1e3", "-x", "" }'
'=cmd,-1,"'@x,y"
+1e3,'-x,
$ printf 'x;y\n1;a,b\n' | awk --csv -H --csv-output 1
1,"a,b"

# Headers
$ printf 'a,b\n1,2\n' | awk --csv -H '{ k = "B"; @"a" += 5; @(k)++; print; print @"a" @("" "b") }'
6 3
63
$ printf 'name  age\nann   31\n' | awk -H '{ print @"age", length(FIELDS), NR }'
31 2 1
$ printf 'sep=|\na,x|b\n1|2\n' | awk --csv -H '{ print @"a,x" }'
1
$ printf '\n,,\na,b\r1,2\r,\r3,4\r' | awk --csv -H '{ print NR, @"b" }'
1 2
2 4
$ printf 'size,n\n5" nail,1\n6" nail,2\n' | awk --csv -H '{ print @"size" }'
5" nail
6" nail
$ printf 'Id,ID,x\n1,2,3\n' | awk --csv -H '{ print @"ID"; print @"id" }' 2>&1
2
rawk: command line:1: error: more than one column is named "id"; the columns are "Id", "ID", "x" (FILENAME=- FNR=1)
pick it by number; or if this row is a title, pass over it with --skip-lines N
    { print @"ID"; print @"id" }
                         ^
[2]
$ printf 'a,b\n"x\ny",1\nz,"1,200.50"\nw,"3,5"\n' > f; awk --csv -H '{ t += @"b" } END { print t }' f 2>&1
rawk: f:4: warning: "1,200.50" in column "b" is not a plain number, and counts as 1; read it with --number-format "1,234.5"
5
$ printf 'a\n１２\n' > f; awk --csv -H '{ print @"a" + 1 }' f 2>&1
1
rawk: f:2: warning: "１２" in column "a" is not a plain number, and counts as 0; change it with gsub first
$ printf 'a,b\n1,2,3\n4,5,6\n' > f; awk --csv -H 'END { print NR }' f 2>&1
rawk: f:2: warning: the row "1,2,3" has 3 fields, but the header has 2
2
$ printf 'a\nok\ncaf\351\n\351\n' > f; awk --csv -H 'END { print NR }' f 2>&1
rawk: f:3: warning: "caf\xe9" is not valid UTF-8; name the file's encoding, as in --encoding windows-1252
3
$ echo a,b | iconv -t UTF-16LE | awk --csv -H 1 2>&1
rawk: error: the header of "-" holds NUL bytes; if it is UTF-16, name that with --encoding
[2]
$ awk -H 'BEGIN { print @"a" }' 2>&1
rawk: command line:1: error: there is no column "a", because no header has been read
    BEGIN { print @"a" }
                  ^
[2]
$ seq 3 > f; awk --skip-lines 2 '{ print FNR, $0 }' f f
1 3
1 3

# Encodings and compression
$ printf '\357\273\277a\n' | awk --encoding auto '{ print length }'; printf 'a\0\n\0' | awk --encoding utf-16le '{ print length }'
1
1
$ printf 'ok\n\377\n' > f; awk --encoding utf-8 1 f 2>&1
ok
rawk: error: cannot read "f": the bytes at offset 3 are not valid UTF-8
[2]
$ printf 'a,b\n1,é\n' | iconv -f UTF-8 -t UTF-16 | gzip | awk -z --csv -H '{ print @"b" }'
é
$ seq 3 | gzip > f; awk -z 'BEGIN { while ((getline l < "f") > 0) s += l; print s }'; : | awk -z 'END { print NR }'
6
0
$ seq 100000 | gzip | head -c 5000 > f; awk -z 'END { print "done" }' f 2>&1 | cut -d'(' -f1
rawk: error: cannot read "f": the gzip data is truncated or corrupt 
$ printf '\357\273\277a\r\n' | awk '{ print length }' 2>&1
3

# A line that getline copies knows whether it is ASCII, whatever the lines around it are
$ awk 'BEGIN { for (i = 1; i <= 9000; i++) print "a line of some length " (i % 3000 ? "e" : "é") }' > f; awk 'BEGIN { while ((getline line < "f") > 0) n[length(line)]++; for (k in n) print k, n[k] }'
23 9000
