"""Running calls: at once in this process, or shared fairly over worker processes."""
