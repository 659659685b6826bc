# RS and RT.

# Paragraphs and regexes
$ printf '\n\na:b\nc\n\n\n\nd\n' | awk 'BEGIN { RS = ""; FS = ":" } { print NR, NF, $NF }'
1 3 c
2 1 d
$ printf 'a12b345c' | awk -v 'RS=[0-9]+' '{ print NR, $0 }'
1 a
2 b
3 c
$ printf 'a12b3' | awk -v 'RS=[0-9]+' '{ print $0, RT }'
a 12
b 3
$ printf 'a\n\n\nb\nc\n' | awk -v RS= '{ print NF, length(RT) }'; printf 'a1b22' | awk -v 'RS=[0-9]+' '{ print $0 "<" RT ">" }'
1 3
2 1
a<1>
b<22>
$ printf 'a\nb\n' | awk -v 'RS=^$' '{ print NR, length($0) }'; printf 'xaxb' | awk -v 'RS=^x' '{ print NR ":" $0 }'
1 4
1:
2:axb

# Changing RS midway
$ printf 'a\nb;c;d\n' | awk 'NR == 1 { RS = ";" } { printf "[%s]", $0 } END { print "" }'
[a][b][c][d
]

# Without an option, bytes pass through untouched
$ printf 'a\0b c\0d' | awk -v 'RS=\0' '{ print NR, $1 }'
1 a
2 b
3 d
$ printf 'a\0b\377\n' | awk '{ print }' | od -An -tx1
 61 00 62 ff 0a
#case skips windows: text mode drops the CR of CRLF
$ printf '\357\273\277a\r\n' | awk 1 2>&1 | od -An -tx1
 ef bb bf 61 0d 0a
#case skips windows: text mode drops the CR of CRLF
$ printf '\357\273\277a\r\n' | awk '{ print length }' 2>&1
3
