package decimal

// Short returns the value of text that is four to eight digits, and false for any other text. It has
// no loop, whose end the processor would often mispredict in a column of such numbers.
func Short(text string) (value uint32, ok bool) {
	const eachByte = 0x0101010101010101
	n := len(text)
	if n < 4 || n > 8 {
		return 0, false
	}
	// The two halves may overlap. The digits end in the highest byte, with zeros before them.
	front := fourBytes(text) ^ '0'*0x01010101
	back := fourBytes(text[n-4:]) ^ '0'*0x01010101
	digits := front<<(8*uint(8-n)%64) | back<<32
	if (digits|(digits+6*eachByte))&(0xf0*eachByte) != 0 {
		return 0, false
	}
	twos := (10*digits + digits>>8) & 0x00ff00ff00ff00ff
	fours := (100*twos + twos>>16) & 0x0000ffff0000ffff
	return uint32(10000*fours + fours>>32), true
}

// fourBytes returns the first four bytes, the first lowest.
func fourBytes(text string) uint64 {
	_ = text[3]
	return uint64(uint32(text[0]) | uint32(text[1])<<8 | uint32(text[2])<<16 | uint32(text[3])<<24)
}
