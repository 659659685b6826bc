# One word of the shell that stands for exactly `text`.
function shell_quote(text) {
    if (text == "")
        return "\"\""
    gsub(/'/, "'\"'\"'", text)
    return "'" text "'"
}
