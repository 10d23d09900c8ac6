"""What the compiled searches share: the compiler, random numbers, timetables and the archive."""
