# Calls the function that `visit` names with the name and the value of each scalar of an array and of its subarrays.
# With `visits_arrays`, it is also called for each subarray, before that subarray's elements.
function process_array(array, name, visit, visits_arrays,    key, path) {
    for (key in array) {
        path = name "[" key "]"
        if (visits_arrays || !isarray(array[key]))
            @visit(path, array[key])
        if (isarray(array[key]))
            process_array(array[key], path, visit, visits_arrays)
    }
}
