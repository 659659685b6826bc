# -z.

# Concatenated members, plain files and getline
$ seq 2 | gzip > a.gz; seq 3 4 | gzip >> a.gz; echo 5 > b; awk -z '{ s += $1 } END { print s }' a.gz b
15
$ seq 3 | gzip > f; awk -z 'BEGIN { while ((getline l < "f") > 0) s += l; print s }'; : | awk -z 'END { print NR }'
6
0

# Files are read as their own tools read them, with zero padding and skippable frames
$ (seq 3 | gzip; head -c 512 /dev/zero) > f; awk -z 'END { print NR }' f
3
#case needs zstd
$ (printf '\136\052\115\030\004\000\000\000abcd'; seq 3 | zstd) > f; awk -z 'END { print NR, $0 }' f
3 3
#case needs xz bzip2
$ seq 1000 | xz > a; seq 1000 | bzip2 > b; awk -z '{ s += $1 } END { print NR, s }' a b
2000 1001000

# Every format, alone, empty and concatenated
#case needs zstd xz bzip2 lzip compress
#case skips threads jit jit-midway: the compressors are slow
$ seq 200000 > n; for c in gzip zstd xz bzip2 lzip 'xz -F lzma' 'compress -f' 'compress -f -b 12'; do $c < n > f; awk -z 1 f | cmp - n && $c < /dev/null | awk -z 'END { print NR }'; done | uniq -c
      8 0
#case needs zstd xz bzip2 lzip
$ for c in gzip zstd xz bzip2 lzip; do seq 3 | $c; seq 2 | $c; head -c 8 /dev/zero; done | awk -z '{ s += $1 } END { print NR, s }'
25 45

# Truncated data, and other bytes after the end
$ seq 100000 | gzip | head -c 5000 > cut.gz; awk -z 'END { print "done" }' cut.gz 2>&1
rawk: error: cannot read "cut.gz": the gzip data is truncated or corrupt (incomplete deflate stream)
[2]
$ seq 100000 | gzip | head -c 5000 > f; awk -z 'END { print "done" }' f 2>&1
rawk: error: cannot read "f": the gzip data is truncated or corrupt (incomplete deflate stream)
[2]
#case needs xz
$ seq 100000 | xz | head -c 2000 > a; awk -z 'END { print NR }' a 2>&1
rawk: error: cannot read "a": the xz data is truncated or corrupt (premature eof)
[2]
#case needs zstd xz bzip2
$ for c in zstd xz bzip2; do seq 100000 | $c | head -c 3000 | awk -z 'END { print NR }' 2>&1; done
rawk: error: cannot read "-": the zstd data is truncated or corrupt (incomplete frame)
rawk: error: cannot read "-": the xz data is truncated or corrupt (premature eof)
rawk: error: cannot read "-": the bzip2 data is truncated or corrupt (decompression not finished but EOF reached)
[2]
$ (seq 3 | gzip; echo junk) > f; awk -z 1 f 2>&1
1
2
3
rawk: error: cannot read "f": other bytes follow the gzip data
[2]

# An .lzma file may have any lc, lp, pb and dictionary size
#case needs xz
$ for o in pb=0 lc=0,lp=0,pb=0 lc=4,pb=4 lc=0,lp=4 lc=1,lp=1,pb=0 dict=4KiB dict=12KiB dict=100000; do seq 1000 | xz -F lzma --lzma1=preset=0,$o > f; awk -z '{ s += $1 } END { print NR, s }' f; done | uniq -c
      8 1000 500500
#case needs xz
$ seq 1000 | xz -F lzma --lzma1=preset=0,pb=0 > f; cat f | awk -z 'END { print NR }'; awk '{ exit }' f 2>&1
1000
rawk: warning: "f" is compressed with lzma; -z decompresses it

# Text that starts like an .lzma header is read as it is
$ printf ']\0\0 is only text\n' | awk -z '{ print $NF }'
text

# An lzip file's checksum, data size, member size and dictionary size are checked
#case needs lzip
$ seq 100 | lzip > whole; size=$(wc -c < whole); for at in $((size - 20)) $((size - 16)) $((size - 8)) 5; do cp whole f; printf '\377' | dd of=f bs=1 seek=$at conv=notrunc 2>/dev/null; awk -z 'END { print NR }' f 2>&1; done
rawk: error: cannot read "f": the lzip data is truncated or corrupt (wrong checksum)
rawk: error: cannot read "f": the lzip data is truncated or corrupt (wrong data size)
rawk: error: cannot read "f": the lzip data is truncated or corrupt (wrong member size)
rawk: error: cannot read "f": the lzip data is truncated or corrupt (invalid dictionary size)
[2]
