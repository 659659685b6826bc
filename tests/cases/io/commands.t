# Pipes, system() and coprocesses.

# The order of output
#case skips windows: its commands are for sh
$ awk 'BEGIN { print "a" | "cat"; print "b" }' | cat
a
b
#case skips windows: its commands are for sh
$ awk 'BEGIN { print "b"; print "a" | "sort"; print "c"; close("sort"); print "d" }' | cat
b
c
a
d

# Exit statuses
#case skips windows: its commands are for sh
$ awk 'BEGIN { print "b\na" | "sort"; close("sort"); printf "c"; r = system("echo d; exit 3"); print r; print "e" | "cat; exit 2"; print close("cat; exit 2"), close("never") }'
a
b
cd
3
e
2 -1
$ awk 'BEGIN { print system("kill -9 $$"), system(""); "exit 3" | getline; print close("exit 3"); print close("x"), ERRNO }'
265 0
3
-1 close of redirection that was never opened

# Coprocesses, also on a pseudo-terminal
#case skips windows: its commands are for sh
$ awk 'BEGIN { c = "sort"; print "b\na" |& c; close(c, "to"); while ((c |& getline l) > 0) print l }'
a
b
#case skips windows: its commands are for sh
$ awk 'BEGIN { c = "cat"; for (i = 1; i <= 2; i++) { print i |& c; c |& getline l; print l } print close(c) }'
1
2
0
#case skips windows: its commands are for sh
$ awk 'BEGIN { c = "tr a b"; PROCINFO[c, "pty"] = 1; print "a" |& c; c |& getline l; print l; close(c) }'
b
#case skips windows: its commands are for sh
$ awk 'BEGIN { job = "read -r w </dev/tty; echo got $w"; PROCINFO[job, "pty"] = 1; print "key" |& job; job |& getline reply; print reply }' 2>&1
got key

# Ctrl-C during system() ends the command alone
$ setsid -w awk 'BEGIN { print system("kill -INT 0; sleep 1"); print "cleanup" }'
258
cleanup
