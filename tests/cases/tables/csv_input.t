# Reading CSV with --csv.

# Quotes and line ends
$ printf 'a,"b,c","say ""hi""",\r\n"two\nlines",x\r\n' | awk --csv '{ print NF, $1, $2, $3 }'
4 a b,c say "hi"
2 two
lines x 
#case skips windows: text mode drops the CR of CRLF
$ printf 'a,"x\r\ny",""\r\n"5"" nail",b"c"d,"e"f\n\nlast' | awk --csv '{ print NF, length($2), $1, $3 }'
3 4 a 
3 5 5" nail e"f
0 0  
1 0 last 
$ printf 'a,b\r1,2\r3,4\r' | awk --csv 'END { print NR }' 2>&1
rawk: warning: "-" ends its lines with CR alone, so it is one record; -H reads such a file
1

# split, getline and assigning to $0
$ awk --csv 'BEGIN { print split("1,\"2,3\",4", f), f[2] }'
3 2,3
$ printf 'a,"b,c"\n' > f; awk --csv 'BEGIN { getline < "f"; print $2, PROCINFO["CSV"]; $0 = "\"x,y\",z"; print $1, split("p,q r", a, " ") }'
b,c 1
x,y 2

# Other separators
$ echo 'a;"b;c"' | awk --csv --csv-separator ';' '{ print $2 }'
b;c
$ echo 'a,b' | awk --csv -F';' '{ print NF }' 2>&1
rawk: warning: FS has no effect with --csv; --csv-separator sets the separator
2

# A quote that is never closed
$ printf 'a,"open\nb,c\n' | awk --csv '{ n++ }' 2>&1
rawk: -:1: warning: the quote that opens on this line is never closed, so the rest of the file is one field
$ printf 'a,b\n"two\nlines",x\nc,"never ""closed\nd\n' > f; awk --csv 'END { print NR }' f 2>&1
rawk: f:4: warning: the quote that opens on this line is never closed, so the rest of the file is one field
3
