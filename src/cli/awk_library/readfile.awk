# The whole text of a file, or the empty string if it cannot be read.
function readfile(path,    text, usual_separator) {
    usual_separator = RS
    # No text matches this separator, so the file is one record.
    RS = "^$"
    getline text < path
    RS = usual_separator
    close(path)
    return text
}
