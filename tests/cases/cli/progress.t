# --progress.
#file needs python3

# It writes only to a terminal
$ seq 1000 > f; python3 -c 'import pty; pty.spawn(["awk", "--progress", "END { print NR }", "f"])' | tr '\r' '\n' | grep -o 'rawk: .*' | tail -n 1 | sed -E 's/[0-9.]+ .?B\/s/RATE/'; awk --progress 'END { print NR }' f 2>&1
rawk: 3.9 kB, RATE
1000
