# Whether a value is a number, or text that would compare as one if it were input.
function isnumeric(value,    type, parts) {
    type = typeof(value)
    if (type == "string")
        type = split(value, parts, " ") == 1 ? typeof(parts[1]) : type
    return type == "number" || type == "strnum"
}
