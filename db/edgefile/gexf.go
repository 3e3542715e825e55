package edgefile

func isGEXF(clues) bool { return false }

func (f *file) readGEXF(*lineReader) error {
	return f.fault(ErrBadFile, 0, "this format is not read")
}
