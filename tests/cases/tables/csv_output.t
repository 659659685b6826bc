# Writing CSV with --csv-output.

# Quoting and separators
$ echo 'a,"b,c",d' | awk --csv --csv-output '{ $3 = "say \"hi\""; print; print $2, 1 }'
a,"b,c","say ""hi"""
"b,c",1
$ printf 'a\t"b\tc"\n' | awk --csv --csv-separator '\t' --csv-output '{ $1 = $1; print $2, NF; print }'
"b	c"	2
a	"b	c"
$ printf 'x;y\n1;a,b\n' | awk --csv -H --csv-output 1
1,"a,b"

# Spreadsheet formulas are escaped
$ awk --csv-output=spreadsheet 'BEGIN { print "=1+1", -2, "ok" }'
'=1+1,-2,ok
$ echo '=cmd,-1,"@x,y"' | awk --csv --csv-output=spreadsheet '{ print; print "+1e3", "-x", "" }'
'=cmd,-1,"'@x,y"
+1e3,'-x,

# A row of one empty field stays a row. Only `print ""` writes an empty line
$ printf '""\n' | awk --csv --csv-output '{ $1 = $1; print }' | awk --csv '{ print NF }'
1
$ echo ,a | awk --csv --csv-output '{ print $1; print toupper($1); print ""; print $1, $1 }'
""
""
(empty)
,
