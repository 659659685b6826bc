# --comment.

# Lines that start with the prefix are dropped, above the header and below it
$ printf '##v=4\n#CHROM\tPOS\nchr1\t7\n##note\nchr2\t9\n' | awk -F'\t' -H --comment '##' '{ print NR, @"#CHROM", @"POS" }'
1 chr1 7
2 chr2 9

# A quote in a comment opens nothing, and comments stay in an edited file
$ printf '# 5" wide\na,b\n#, "x\n1,2\n' > f; awk --csv --comment '#' '{ print NR, $2 }' f; awk --table --comment '#' -i inplace '{ @"b"++; print }' f; cat f
1 b
2 2
(hash) 5" wide
a,b
(hash), "x
1,3

# The CR of CRLF is dropped from every row of CSV
$ printf 'a,b\r\n1,2\r\n3,x\r\n' > f; awk --csv --comment '#' '$2 == "x" { n++ } END { print n + 0 }' f
1

# A comment is a line under any RS: it takes no record with it, and is dropped from inside one
$ printf '# note\nname a\n\nname b\n# inner\nage 2\n' > f; awk --comment '#' -v RS= '{ print $2, NF }' f
a 2
b 4
$ printf '# -- note\na\n--\n# --\nb\n# inner\nc\n----\n# last' | awk --comment '#' -v RS='-+\n' '{ $1 = $1; print NR ":" $0 }'
1:a
2:b c
$ printf '# one; two\na;b\n# three; four\nc;#d;e' | awk --comment '#' -v RS=';' '{ $1 = $1; print NR ":" $0 }'
1:a
2:b c
3:#d
4:e

# A paragraph of comments alone is no record
$ printf 'a\n\n# one\n# two\n\nb\n\n# three\n' | awk --comment '#' -v RS= '{ print NR, $0 }'
1 a
2 b

# A NUL or a CR that ends records also ends a comment
$ printf 'a\0#b\0c\0' | awk --comment '#' -v RS='\0' 1; printf 'a\r#b\rc\r' | awk --comment '#' -v RS='\r' 1
a
c
a
c

# Comments are dropped for getline from a file, after RS changes, and around a header
$ printf '# note\na\n# inner\nb\n\nc\n' > f; awk --comment '#' 'BEGIN { RS = ""; while ((getline < "f") > 0) print NF, $NF }'
2 b
1 c
$ printf '# note\ntitle\na\n# inner\nb\n\n# above\nc\n' | awk --comment '#' 'NR == 1 { RS = "" } { print NF, $NF }'
1 title
2 b
1 c
$ printf '// note\nk\n// inner\nv\n\na\n// inner\n1\n' | awk --comment // -H -v RS= '{ print @"k", @"v" }'
a 1

# An edit in place keeps the comments under any RS. One from inside a record moves above it
$ printf '# note\nname a\n\n# above\nname b\n# inner\nage 2\n\n# last\n' > f; awk -i inplace --comment '#' -v RS= -v ORS='\n\n' '{ print toupper($0) }' f; cat f
(hash) note
NAME A
(empty)
(hash) above
(hash) inner
NAME B
AGE 2
(empty)
(hash) last
$ printf '# note\na\n--\n# --\nb\n---\n' > f; awk -i inplace --comment '#' -v RS='-+\n' '{ printf "%s%s", toupper($0), RT }' f; cat f
(hash) note
A
--
(hash) --
B
---
$ printf '# one; two\na;b;' > f; awk -i inplace --comment '#' -v RS=';' -v ORS=';' '{ print toupper($0) }' f; cat f
(hash) one; two
A;B; (no newline)

# The edit is refused if a comment would have to move to the middle of a line
$ printf 'a;b\n# inner\nc;' > f; cp f g; awk -i inplace --comment '#' -v RS=';' -v ORS=';' 1 f 2>&1; echo $?; cmp f g && ls -A
rawk: error: cannot edit "f" in place: a comment stands inside a record that does not start a line
2
f
g
