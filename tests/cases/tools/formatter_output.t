# Where -o writes.

# A program that is formatted in place keeps its mode and links, and survives a failure
$ echo 'BEGIN{x=1}' > p; chmod 750 p; awk -f p -op; cat p; stat -c %a p
BEGIN {
	x = 1
}
750
$ seq 999 | sed 's/.*/{x=&}/' > p; (trap '' XFSZ; ulimit -f 1; awk -f p -op 2>&1); wc -l < p; ls -A
rawk: error: cannot write "p": File too large
999
p
$ seq 999 | sed 's/.*/{x=&}/' > p; ln -s p l; (trap '' XFSZ; ulimit -f 1; awk -f l -ol 2>&1); wc -l < p
rawk: error: cannot write "l": File too large
999
$ echo 'BEGIN{x=1}' > p; ln -s p l; awk -f l -ol; readlink l; cat p
p
BEGIN {
	x = 1
}
#case skips qemu: the script that starts qemu needs a descriptor too
$ echo 'BEGIN{x=1}' > p; (exec 3>&-; ulimit -n 4; awk -f p -op) 2>&1; cat p
rawk: error: cannot write "p": Too many open files
BEGIN{x=1}

# Descriptors, FIFOs and paths that cannot be written
#case skips windows: /dev/stdout is not a file that can be opened anew
$ awk -o/dev/stdout 'BEGIN{x=1}' | cat; echo old > out; { awk -o/dev/stdout 'BEGIN{x=1}'; echo more; } >> out; cat out
BEGIN {
	x = 1
}
BEGIN {
	x = 1
}
more
$ mkfifo f; cat f > out & awk -of 'BEGIN{x=1}'; wait; cat out; test -p f
BEGIN {
	x = 1
}
$ awk -ono/such 'BEGIN { }' 2>&1
rawk: error: cannot write "no/such": No such file or directory
[2]
