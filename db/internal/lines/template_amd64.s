//go:build !purego

#include "go_asm.h"
#include "textflag.h"

// PIECE copies as much of a piece of the parts at DX as the block needs to DI, and moves DI on.
#define PIECE(from, end) \
	MOVOU   (from+0)(DX), X2          \
	MOVOU   X2, 0(DI)                 \
	CMPQ    template_widest(R8), $16  \
	JLE     end                       \
	MOVOU   (from+16)(DX), X2         \
	MOVOU   X2, 16(DI)                \
	CMPQ    template_widest(R8), $32  \
	JLE     end                       \
	MOVOU   (from+32)(DX), X2         \
	MOVOU   (from+48)(DX), X3         \
	MOVOU   X2, 32(DI)                \
	MOVOU   X3, 48(DI)                \
end:                                  \
	MOVBLZX (from+piece_size)(DX), AX \
	ADDQ    AX, DI

// Registers: R8 the template, R9 its cells, DI the end of the output, DX the line's parts, X4 close, R14 mirrored.
// For next and last: R11 and R12 the offsets of their cells, X0 and X1 their text, R13 and BX their sizes.
//
// func printSSE2(s *template) int
TEXT ·printSSE2(SB), NOSPLIT, $0-16
	MOVQ  s+0(FP), R8
	MOVQ  template_cells(R8), R9
	MOVQ  template_out(R8), DI
	MOVQ  template_out+16(R8), R10
	LEAQ  -const_lineRoom(DI)(R10*1), R10 // the last place at which a line may start
	ADDQ  template_out+8(R8), DI
	MOVOU template_close(R8), X4
	MOVBLZX template_mirrored(R8), R14
	XORL  SI, SI                          // lines done
	JMP   check
	PCALIGN $64

line:
	MOVQ    template_next(R8), AX
	MOVL    (AX)(SI*4), R11
	MOVQ    template_last(R8), AX
	MOVL    (AX)(SI*4), R12
	LEAQ    (template_parts+2*parts__size)(R8), DX
	MOVL    R14, CX                     // all ones if the line starts at the last vertex
	TESTL   R14, R14
	JNZ     orient
	MOVL    template_least(R8), R13
	TESTL   R13, R13
	JZ      sizes
	MOVQ    template_ranks(R8), AX
	MOVL    (AX)(R11*4), BX
	MOVL    (AX)(R12*4), AX
	CMPL    BX, R13
	CMOVLCS BX, R13
	CMOVQCS R8, DX                      // the parts are the template's first field
	CMPL    AX, R13
	CMOVQCS R8, DX
	SBBL    CX, CX

sizes:
	SHLQ    $4, R11
	SHLQ    $4, R12
	MOVBLZX 15(R9)(R11*1), R13
	MOVBLZX 15(R9)(R12*1), BX
	LEAL    -1(R13), AX
	LEAL    -1(BX), R15
	ORL     R15, AX
	CMPL    AX, $const_cellSize
	JCC     done
	MOVOU   (R9)(R11*1), X0
	MOVOU   (R9)(R12*1), X1

	PIECE(parts_before, middle)
	MOVL    R13, R15
	ANDL    CX, R15  // the size of next after the rest
	SUBL    R15, R13 // and before it
	MOVOU   X0, (DI)
	MOVOU   X1, (DI)(R13*1)
	ADDL    R13, BX
	ADDQ    BX, DI

	PIECE(parts_after, end)
	MOVOU   X0, (DI)
	ADDQ    R15, DI
	CMPB    template_closed(R8), $0
	JEQ     close
	MOVL    template_first(R8), AX
	SHLQ    $4, AX
	LEAQ    (template_parts+2*parts__size)(R8), BX
	CMPQ    DX, BX
	CMOVQCS R11, AX
	TESTL   CX, CX
	CMOVQNE R12, AX
	MOVOU   (R9)(AX*1), X0
	MOVOU   X0, (DI)
	MOVBLZX 15(R9)(AX*1), AX
	ADDQ    AX, DI

close:
	SUBQ  template_separatorSize(R8), DI
	MOVOU X4, (DI)
	ADDQ  template_closeSize(R8), DI
	INCQ  SI

check:
	CMPQ SI, template_next+8(R8)
	JGE  done
	CMPQ DI, R10
	JLE  line

done:
	SUBQ template_out(R8), DI
	MOVQ DI, template_out+8(R8)
	MOVQ SI, ret+8(FP)
	RET

// This is isBackward without branches. BX and AX hold the ranks of next and last, R13 the least rank so far, and
// CX and R15 the ranks of the vertices before and after that one.
orient:
	MOVQ    template_ranks(R8), AX
	MOVL    (AX)(R11*4), BX
	MOVL    (AX)(R12*4), AX
	MOVL    template_least(R8), R13
	MOVL    (template_neighbors+neighbors_lastMask)(R8), CX
	ANDL    AX, CX
	ORL     (template_neighbors+neighbors_beforeFirst)(R8), CX
	MOVL    (template_neighbors+neighbors_nextMask)(R8), R15
	ANDL    BX, R15
	ORL     (template_neighbors+neighbors_afterFirst)(R8), R15
	CMPL    BX, R13
	CMOVLCS BX, R13
	CMOVLCS (template_neighbors+neighbors_beforeNext)(R8), CX
	CMOVLCS AX, R15
	CMOVQCS R8, DX
	CMPL    AX, R13
	CMOVLCS AX, R13
	CMOVLCS BX, CX
	CMOVLCS (template_neighbors+neighbors_afterLast)(R8), R15
	CMOVQCS R8, DX

	CMPL    CX, R15            // carries if the line is read backward
	MOVL    R11, CX
	CMOVLCS R12, R11
	CMOVLCS CX, R12
	CMOVLCS BX, AX
	LEAQ    parts__size(DX), CX
	CMOVQCS CX, DX
	INCL    R13
	CMPL    R13, template_least(R8)
	CMOVLHI template_least(R8), R13
	CMPL    AX, R13            // carries if the line starts at what is now last
	SBBL    CX, CX
	JMP     sizes
