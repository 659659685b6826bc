# --encoding, and text that needs it.

# Byte order marks and named encodings
$ echo 'é b' | iconv -f UTF-8 -t UTF-16 > f; awk --encoding auto '{ print $1, NF }' f
é 2
$ printf 'caf\351\n' | awk --encoding windows-1252 '{ print toupper($0) }'
CAFÉ
$ printf '\357\273\277a\n' | awk --encoding auto '{ print length }'; printf 'a\0\n\0' | awk --encoding utf-16le '{ print length }'
1
1
$ printf '\202\240\n' | awk --encoding cp932 '{ print }'
あ
$ printf 'f\201r\n' | awk --encoding cp850 '{ print }'
für

# CSV input is decoded by its byte order mark
$ printf '\357\273\277id,x\r\n' | awk --csv '{ print ($1 == "id"), ($2 == "x") }'
1 1
$ printf 'a,é\r\n' | iconv -f UTF-8 -t UTF-16 | awk --csv '{ print $2 }'
é
$ printf 'a,b\n1,é\n' | iconv -f UTF-8 -t UTF-16 | gzip | awk -z --csv -H '{ print @"b" }'
é

# Text in the wrong encoding
$ echo 'a b' | iconv -t UTF-16 > f; awk 1 f 2>&1 >/dev/null
rawk: warning: "f" starts with a UTF-16 byte-order mark; decode it with --encoding auto
$ printf 'a\nok\ncaf\351\n\351\n' > f; awk --csv -H 'END { print NR }' f 2>&1
rawk: f:3: warning: "caf\xe9" is not valid UTF-8; name the file's encoding, as in --encoding windows-1252
3
$ echo a,b | iconv -t UTF-16LE | awk --csv -H 1 2>&1
rawk: error: the header of "-" holds NUL bytes; if it is UTF-16, name that with --encoding
[2]
$ printf 'ok\n\377\n' > f; awk --encoding utf-8 1 f 2>&1
ok
rawk: error: cannot read "f": the bytes at offset 3 are not valid UTF-8
[2]

# Threads get every record of decoded input, wherever a character meets the end of a buffer
#case skips threads jit jit-midway: the input is large, to reach the real thresholds
$ seq 200000 > f; RAWK_JOBS=2 awk --encoding cp437 '{ n++ } END { print n }' f
200000
#case skips threads jit jit-midway: the input is large, to reach the real thresholds
$ yes "$(printf 'caf\351 \351\351\351\351')" | head -n 300000 > f; RAWK_JOBS=2 awk --encoding windows-1252 '{ n++ } END { print n }' f
300000
$ yes 'für Москву' | head -n 200 > text; for e in cp855 koi8-r utf-16le utf-16be gb18030; do iconv -c -f UTF-8 -t $e text > f; iconv -f $e -t UTF-8 f > expected; RAWK_CHUNK_SIZE=5 awk -j2 --encoding $e 1 f | cmp - expected && wc -l < expected; done
200
200
200
200
200
