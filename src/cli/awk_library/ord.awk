# The code of a string's first character, for codes up to 255. Any other string gives the empty string.
function ord(text,    code) {
    if (!("A" in _ord_codes))
        for (code = 0; code < 256; code++)
            _ord_codes[chr(code)] = code
    return _ord_codes[substr(text, 1, 1)]
}

# The character with a code.
function chr(code) {
    return sprintf("%c", code + 0)
}
