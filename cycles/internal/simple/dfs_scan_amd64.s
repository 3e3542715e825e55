//go:build !purego

#include "go_asm.h"
#include "textflag.h"

// EIGHT appends those of the eight successors at offset(SI) that the low byte of DX selects and
// that are neither barred (Y8 to Y11) nor below the least (Y12). Y0 holds the middle vertex.
#define EIGHT(offset) \
	VMOVDQU   offset(SI), Y1     \
	VPCMPEQD  Y1, Y8, Y2         \
	VPCMPEQD  Y1, Y9, Y3         \
	VPCMPEQD  Y1, Y10, Y4        \
	VPCMPEQD  Y1, Y11, Y5        \
	VPCMPGTD  Y1, Y12, Y6        \
	VPOR      Y2, Y3, Y2         \
	VPOR      Y4, Y5, Y4         \
	VPOR      Y2, Y6, Y2         \
	VPOR      Y2, Y4, Y2         \
	VMOVMSKPS Y2, AX             \
	ANDNL     DX, AX, AX         \
	MOVBLZX   AX, AX             \
	VPMOVZXBD (R13)(AX*8), Y2    \
	VPERMD    Y1, Y2, Y1         \
	VMOVDQU   Y0, (R11)(BX*4)    \
	VMOVDQU   Y1, (R12)(BX*4)    \
	POPCNTL   AX, AX             \
	ADDQ      AX, BX

// func gatherAVX2(e *lastTwoScan, packing *[256]uint64)
TEXT ·gatherAVX2(SB), NOSPLIT, $0-16
	MOVQ         e+0(FP), DI
	MOVQ         packing+8(FP), R13
	MOVQ         lastTwoScan_middles(DI), R8
	MOVQ         lastTwoScan_middles+8(DI), R9
	MOVQ         lastTwoScan_spans(DI), R10
	MOVQ         lastTwoScan_next(DI), R11
	MOVQ         lastTwoScan_last(DI), R12
	VPBROADCASTD lastTwoScan_barred+0(DI), Y8
	VPBROADCASTD lastTwoScan_barred+4(DI), Y9
	VPBROADCASTD lastTwoScan_barred+8(DI), Y10
	VPBROADCASTD lastTwoScan_barred+12(DI), Y11
	VPBROADCASTD lastTwoScan_least(DI), Y12
	XORL         BX, BX                       // count
	JMP          check

middle:
	MOVL         (R8), AX
	MOVQ         lastTwoScan_global(DI), DX
	VPBROADCASTD (DX)(AX*4), Y0
	MOVQ         lastTwoScan_stacked(DI), DX
	MOVBLZX      (DX)(AX*1), DX
	IMUL3Q       $span__size, AX, AX
	MOVL         span_begin(R10)(AX*1), SI
	MOVL         span_near(R10)(AX*1), CX
	SUBL         SI, CX
	DECL         DX
	ANDL         DX, CX                       // successors left; none if the middle is stacked
	MOVQ         lastTwoScan_heads(DI), DX
	LEAQ         (DX)(SI*4), SI

sixteen:
	MOVL    $16, AX
	CMPL    CX, AX
	CMOVLLT CX, AX
	MOVL    $-1, DX
	BZHIL   AX, DX, DX
	EIGHT(0)
	SHRL    $8, DX
	EIGHT(32)
	ADDQ    $64, SI
	SUBL    $16, CX
	JGT     longer

scanned:
	DECQ R9
	JZ   done // without moving the pointer past the end of its array
	ADDQ $4, R8

check:
	TESTQ R9, R9
	JZ    done
	CMPQ  BX, $const_blockSize
	JLT   middle

done:
	MOVQ R8, lastTwoScan_middles(DI)
	MOVQ R9, lastTwoScan_middles+8(DI)
	MOVQ R9, lastTwoScan_middles+16(DI)
	MOVQ BX, lastTwoScan_count(DI)
	VZEROUPPER
	RET

longer:
	MOVL (SI), AX
	CMPL AX, lastTwoScan_least(DI) // the list falls, so the rest may all be below the least
	JCC  sixteen
	JMP  scanned

// func hasAVX2() bool
TEXT ·hasAVX2(SB), NOSPLIT, $0-1
	MOVB $0, ret+0(FP)
	XORL AX, AX
	CPUID
	CMPL AX, $7
	JLT  no
	MOVL $1, AX
	CPUID
	NOTL CX
	TESTL $0x18800000, CX // AVX, OSXSAVE, POPCNT
	JNZ  no
	XORL CX, CX
	XGETBV
	NOTL AX
	TESTL $6, AX          // the system saves the vector registers
	JNZ  no
	MOVL $7, AX
	XORL CX, CX
	CPUID
	NOTL BX
	TESTL $0x128, BX      // BMI2, AVX2, BMI1
	JNZ  no
	MOVB $1, ret+0(FP)

no:
	RET
