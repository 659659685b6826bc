# --from tsv: a header, tabs, and no quotes or escapes.

$ printf 'id\tpath\n1\t"C:\\new\n2\tb"\n' | awk --from tsv '{ print @"path" }' 2>&1
"C:\new
b"
$ printf '\357\273\277a b\tc\r\n1 2\t\r\n\r\n\t3\r\n' | gzip | awk --from tsv '{ print NF, "<" @"a b" ">", "<" @"c" ">" }' 2>&1
2 <1 2> <>
2 <> <3>
$ printf 'a\tb\n1\t2\t3\n' | awk --from tsv '{ print @"b" }' 2>&1
rawk: -:2: warning: the row "1\t2\t3" has 3 fields, but the header has 2
2
$ printf 'a\tb\n1\t2\n' | awk --from tsv -F, '{ print @"b" }' 2>&1
rawk: warning: FS does not cut up input with --from tsv
2

# A changed row stays TSV, and an assigned tab or line end cannot split it
$ printf 'a\tb\tc\n"1\t2\t3\n' | awk --from tsv '{ @"d" = "x\ty\nz"; delete @"b"; print; print NF }' | tr '\t' '|'
"1|3|x\ty\nz
3
$ printf 'a\tb\n1\t2\n' | awk --from tsv -v OFS=- '{ $1 = $1; print }'
1-2
$ printf 'a\tb\n1,5\t2\n' | awk --from tsv --csv-output --keep-header 1
a,b
"1,5",2

# In place
$ printf 'a\tb\r\n"1\t2\r\n' > f; awk -i inplace --from tsv '{ @"b"++ } 1' f; tr '\t\r' '|%' < f
a|b%
"1|3%
