//! The names of the commands, their abbreviations, and the text of `help`.

/// A line for each command: its name, its arguments and what it does. It is one string, because each string in a table
/// would be a relocation that every start of rawk pays for.
const COMMANDS: &str = "\
backtrace [N] - show all frames, the innermost N, or the outermost -N
break [[FILE:]LINE|FUNCTION] [\"CONDITION\"] - stop there, or at the selected frame's line
clear [[FILE:]LINE|FUNCTION] - delete the breakpoints there
commands [N] - read commands, up to `end', to run at each stop for breakpoint or watchpoint N
condition N [\"CONDITION\"] - set or remove the condition of breakpoint or watchpoint N
continue [COUNT] - resume, and pass the current breakpoint COUNT times
delete [N|N-M]... - delete these breakpoints, or all
disable [N|N-M]... - turn off these breakpoints, or all
display [PLACE] - show a value at every stop, or show all such values now
down [COUNT] - select a frame nearer to the innermost
dump [FILE] - list the bytecode
enable [once|del] [N|N-M]... - turn on these breakpoints, or all; after one stop, `once' disables and `del' deletes
end - close the list that `commands' or `eval' has opened
eval \"STATEMENTS\"|[LOCAL, ...] - run awk statements in the selected frame; without quotes, read them up to `end'
exit - leave the debugger
finish - run until the selected frame returns, and show its result
frame [N] - select frame N, and show it
help [COMMAND] - describe one command, or all
ignore N COUNT - pass breakpoint N the next COUNT times
info args|break|display|frame|functions|locals|source|sources|variables|watch - describe the program or the session
list [-|+|[FILE:]LINE|[FILE:]LINE-LINE|FUNCTION] - show source lines
next [COUNT] - run to another line, without stopping in calls
nexti [COUNT] - run one instruction, without stopping in calls
option [NAME[=VALUE]] - show or set the debugger's options
print PLACE|@ARRAY, ... - show a variable, an element, $N or @\"name\", or all the elements of an array
printf FORMAT, ... - format constants and places
quit - leave the debugger
return [VALUE] - return from the selected frame now
run - start the program, or start it again
save FILE - write the commands typed so far, for `source'
set PLACE = VALUE - assign a number or a string
silent - within `commands', leave out the usual report of the stop
source FILE - run the commands in a file
step [COUNT] - run to another line, which may be in a call
stepi [COUNT] - run one instruction, which may be a call
tbreak [[FILE:]LINE|FUNCTION] [\"CONDITION\"] - set a breakpoint for one stop
trace on|off - list each instruction as it runs
undisplay [N|N-M]... - remove these displays, or all
until [[FILE:]LINE|FUNCTION] - run to there or to a later line, or until the function returns
unwatch [N|N-M]... - delete these watchpoints, or all
up [COUNT] - select a frame nearer to the outermost
watch PLACE [\"CONDITION\"] - stop when a value changes
where [N] - the same as backtrace";

/// Pairs of a short form and its command. Any other command can be cut short as far as it stays unambiguous.
const SHORT_FORMS: &str = "b=break bt=backtrace c=continue d=delete e=enable f=frame h=help i=info l=list n=next \
ni=nexti o=option p=print q=quit r=run s=step si=stepi t=tbreak u=until w=watch";

fn name_in(line: &str) -> &str {
    line.split(' ').next().unwrap_or(line)
}

pub fn command_names() -> impl Iterator<Item = &'static str> + Clone {
    COMMANDS.lines().map(name_in)
}

/// The name that equals `word`, or else the only one that starts with it.
pub fn expand<'n>(word: &str, names: impl Iterator<Item = &'n str>) -> Option<&'n str> {
    let candidates: Vec<&str> = names.filter(|name| name.starts_with(word)).collect();
    match candidates[..] {
        [only] => Some(only),
        _ => candidates.into_iter().find(|name| *name == word),
    }
}

/// The full name of the command that `word` stands for.
pub fn command_named(word: &str) -> Option<&'static str> {
    let mut short_forms = SHORT_FORMS.split(' ').filter_map(|pair| pair.split_once('='));
    match short_forms.find(|(short, _)| *short == word) {
        Some((_, name)) => Some(name),
        None => expand(word, command_names()),
    }
}

/// The error for a word that stands for no command, or for several.
pub fn not_a_command(word: &str) -> String {
    let candidates: Vec<&str> = command_names().filter(|name| name.starts_with(word)).collect();
    if candidates.is_empty() {
        format!("unknown command - `{}', try help", word.escape_debug())
    } else {
        format!("ambiguous command - `{word}' could be {}", candidates.join(" or "))
    }
}

/// The help for one command, or for all.
pub fn help(word: Option<&str>) -> String {
    let Some(word) = word else { return COMMANDS.into() };
    let name = command_named(word);
    match COMMANDS.lines().find(|line| Some(name_in(line)) == name) {
        Some(line) => line.into(),
        None => format!("undefined command: {word}"),
    }
}

/// A command's name and arguments.
pub fn usage(name: &str) -> String {
    help(Some(name)).split(" - ").next().unwrap_or(name).into()
}
