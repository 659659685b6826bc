# The cases of faults.t that need strace, python3 or a compressor.

# No limit depends on the process's stack
$ python3 -c "print('{ print match(\$0, /' + '(' * 249 + 'a' + ')' * 249 + '/) }')" > p; ulimit -s 128; echo a | awk -f p
1

# A failed close, a broken FIFO and a closed standard stream are failures
$ touch out; strace -o /dev/null -P "$PWD/out" -e trace=close -e inject=close:error=EDQUOT awk 'BEGIN { print "x" > "out"; print close("out"), ERRNO }'
-1 Disk quota exceeded

# The sandbox opens no file through TZ
$ seq 3 > secret; strace -e trace=openat -o trace awk --sandbox 'BEGIN { ENVIRON["TZ"] = ENVIRON["PWD"] "/secret"; strftime() }' 2>/dev/null; grep -c '/secret"' trace; true
0

# Output is written before every wait, and the first Ctrl-D ends the input
$ python3 -c "import os, pty, subprocess; m, s = pty.openpty(); os.write(m, b'\4'); subprocess.run(['timeout', '2', 'awk', '--csv', 'END { print NR }'], stdin=s)"
0

# Compressed files as their own tools read them: zero padding, skippable frames, xz and bzip2
$ (printf '\136\052\115\030\004\000\000\000abcd'; seq 3 | zstd) > f; awk -z 'END { print NR, $0 }' f
3 3
$ seq 1000 | xz > a; seq 1000 | bzip2 > b; awk -z '{ s += $1 } END { print NR, s }' a b
2000 1001000
$ seq 100000 | xz | head -c 2000 > a; awk -z 'END { print NR }' a 2>/dev/null
[2]

# A compressed file or an archive that is not being decoded is named for what it is
$ seq 9 > n; python3 -m zipfile -c n.zip n; awk -z 'END { print NR }' n.zip 2>&1 | grep -c -i 'zip archive'
1

# Every format, alone, empty and concatenated
$ seq 200000 > n; for c in gzip zstd xz bzip2 lzip 'xz -F lzma' 'compress -f' 'compress -f -b 12'; do $c < n > f; awk -z 1 f | cmp - n && $c < /dev/null | awk -z 'END { print NR }'; done | uniq -c
      8 0
$ for c in gzip zstd xz bzip2 lzip; do seq 3 | $c; seq 2 | $c; head -c 8 /dev/zero; done | awk -z '{ s += $1 } END { print NR, s }'
25 45
$ for c in zstd xz bzip2; do seq 100000 | $c | head -c 3000 | awk -z 'END { print NR }' 2>&1 | cut -d'(' -f1; done
rawk: error: cannot read "-": the zstd data is truncated or corrupt 
rawk: error: cannot read "-": the xz data is truncated or corrupt 
rawk: error: cannot read "-": the bzip2 data is truncated or corrupt 

# The new file is on the disk before it takes the old one's name, and closing standard output is checked
$ echo a > f; strace -o trace -e trace=fsync,rename,renameat,renameat2 awk -i inplace 1 f; cut -c1-5 trace | head -2
fsync
renam
$ touch out; strace -o /dev/null -P "$PWD/out" -e trace=close -e inject=close:error=EDQUOT awk 'BEGIN { print "x" }' 2>&1 > out
rawk: error: cannot write to standard output: Disk quota exceeded
[2]

# --progress writes only to a terminal
$ seq 1000 > f; python3 -c 'import pty; pty.spawn(["awk", "--progress", "END { print NR }", "f"])' | grep -c 'rawk: 3.9 kB, .*B/s'; awk --progress 'END { print NR }' f 2>&1
1
1000

# Memory is never writable and executable at once. A short run, or one with --no-native, asks for none.
$ count() { strace -f -o log -e trace=mmap,mprotect awk "$@"; grep -c 'mprotect.*PROT_EXEC' log; grep -c 'PROT_WRITE|PROT_EXEC' log; }; p='BEGIN { for (i = 0; i < n; i++) s += i }'; echo $(count -v n=1e7 "$p") $(count -v n=1e4 "$p") $(count --no-native -v n=1e7 "$p")
1 0 0 0 0 0

# Where executable memory is refused, the interpreter carries on in silence
$ p='BEGIN { for (i = 0; i < 1e7; i++) s += i; print s }'; strace -o log -e trace=mprotect awk "$p" > /dev/null; nth=$(grep -n PROT_EXEC log | cut -d: -f1); strace -o log -e trace=mprotect -e inject=mprotect:error=EACCES:when=$nth+ awk "$p" 2>&1; grep -c 'PROT_EXEC.*INJECTED' log
49999995000000
1
