# getopt(argc, argv, short, long) returns the next option's letter or name, "?" after a mistake, and -1 at the end.
# `short` is like "ab:", and `long` like "all,block:"; a colon marks an option that takes a value.
# Optarg is that value, Optopt the option, and Optind the index of the next argument. Opterr = 0 silences messages.
# Only a valid option changes Optarg.

BEGIN { Opterr = 1; Optind = 1 }

function getopt(argc, argv, short, long,    word) {
    if (short long == "" || Optind >= argc)
        return -1
    word = argv[Optind]
    if (word == "--")
        Optind++
    if (word == "--" || word !~ /^-[^:[:space:]]/) {
        _getopt_position = 0
        return -1
    }
    return word ~ /^--/ ? _getopt_long(argv, substr(word, 3), long) : _getopt_short(argv, word, short)
}

# `_getopt_position` is the number of letters that have been read from a word like -abc.
function _getopt_short(argv, word, short,    rest, found) {
    Optopt = substr(word, 2 + _getopt_position++, 1)
    rest = substr(word, 2 + _getopt_position)
    found = Optopt == ":" ? 0 : index(short, Optopt)
    if (found && substr(short, found + 1, 1) == ":") {
        Optarg = rest == "" ? argv[++Optind] : rest
        rest = ""
    } else if (found)
        Optarg = ""
    if (rest == "") {
        Optind++
        _getopt_position = 0
    }
    return found ? Optopt : _getopt_invalid()
}

function _getopt_long(argv, word, long,    equals, names, takes_value) {
    equals = index(word, "=")
    Optopt = equals ? substr(word, 1, equals - 1) : word
    names = "," long ","
    takes_value = index(names, "," Optopt ":,")
    Optind++
    if (takes_value)
        Optarg = equals ? substr(word, equals + 1) : argv[Optind++]
    else if (index(names, "," Optopt ","))
        Optarg = ""
    else
        return _getopt_invalid()
    return Optopt
}

function _getopt_invalid() {
    if (Opterr)
        print Optopt " -- invalid option" > "/dev/stderr"
    return "?"
}
