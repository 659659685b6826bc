# Joins the elements from `first` to `last`. An empty separator means a space, and SUBSEP means none.
function join(array, first, last, separator,    text) {
    separator = separator == "" ? " " : separator == SUBSEP ? "" : separator
    for (text = array[first]; first + 0 < last + 0; )
        text = text separator array[++first]
    return text
}
