# --progress.
#file needs python3

# It writes only to a terminal
$ seq 1000 > f; python3 -c 'import pty; pty.spawn(["awk", "--progress", "END { print NR }", "f"])' | grep -c 'rawk: 3.9 kB, .*B/s'; awk --progress 'END { print NR }' f 2>&1
1
1000
