# Prints `name[key] = value` for each scalar of an array and of its subarrays.
function walk_array(array, name,    key) {
    for (key in array)
        if (isarray(array[key]))
            walk_array(array[key], name "[" key "]")
        else
            print name "[" key "] = " array[key]
}
