# -d writes the variables at exit.

# The program's variables and the special ones
$ awk -dvars 'BEGIN { x = 1; y = "s"; a[1] }'; grep '^[a-z]' vars
a: array, 1 elements
x: 1
y: "s"
$ echo row | awk -dvars.txt '{ }'; grep -E '^(FUNCTAB|RT|SUBSEP|SYMTAB):' vars.txt | sed 's/, [1-9][0-9] /, N /'
FUNCTAB: array, N elements
RT: "\n"
SUBSEP: "\034"
SYMTAB: array, N elements
