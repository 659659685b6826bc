# The debugger at a terminal.
#file needs tmux

# Editing, completion, history, Ctrl-C in a run and in `eval`, Ctrl-D, and the files that a session leaves
$ printf 'BEGIN {\nwhile (!finished) spins++\nprint "out"\nprint "last"\n}\n' > p.awk
> screen() { tmux -S socket capture-pane -p; }
> await() { n=0; until screen | grep . | tail -n 2 | tr '\n' ' ' | grep -q -e "$1 *\$" || [ $((n += 1)) -gt 300 ]; do sleep 0.1; done; }
> press() { wanted=$1; shift; tmux -S socket send-keys "$@"; await "$wanted"; }
> tmux -S socket -f /dev/null new-session -d -x 80 -y 60 'rawk -D -f p.awk; echo status $?; sleep 60'; await 'gawk>'
> press 'line 3 gawk>' 'reak 3' C-a b Enter
> press 'program:' run Enter
> press 'spins++ gawk>' C-c
> press 'looping' 'eval "print \"looping\"; for (;;);"' Enter
> press 'interrupted gawk>' C-c
> press '= 1 gawk>' 'set fini' Tab ' = 1' Enter
> press '"out" gawk>' c Enter
> press '"last" gawk>' n Enter
> press '= 1 gawk>' Up Up Up Enter
> press '= 2 gawk>' 'option listsize = 2' Enter 'option listsize' Enter
> press 'n)?' C-d
> press 'status 0' y Enter
> screen | grep .; tmux -S socket kill-server; cat .gawk_history .gawkrc
gawk> break 3
Breakpoint 1 set at file `p.awk', line 3
gawk> run
Starting program:
^C
Stopping in BEGIN ...
Interrupted, main() at `p.awk':2
2       while (!finished) spins++
gawk> eval "print \"looping\"; for (;;);"
looping
^Crawk: error: interrupted
gawk> set finished = 1
finished = 1
gawk> c
Breakpoint 1, main() at `p.awk':3
3       print "out"
gawk> n
out
4       print "last"
gawk> set finished = 1
finished = 1
gawk> option listsize = 2
gawk> option listsize
listsize = 2
gawk>
The program is running. Exit anyway (y/n)? y
status 0
break 3
run
eval "print \"looping\"; for (;;);"
set finished = 1
c
n
set finished = 1
option listsize = 2
option listsize
option history_size = 100
option listsize = 2
option prompt = "gawk> "
option save_history = 1
option save_options = 1
