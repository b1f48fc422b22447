/* Where the threads of an f9 program begin. The numbers are those of f9.h. */
#define F9_THREAD_EXIT 2
#define F9_EXIT 8

	.text
	.global _start
	.type _start, %function
_start:
	bl main
	mov x8, F9_EXIT
	svc 0
	.size _start, . - _start

	.global f9_thread_entry
	.type f9_thread_entry, %function
f9_thread_entry:
	blr x1
	mov x0, 0
	mov x8, F9_THREAD_EXIT
	svc 0
	.size f9_thread_entry, . - f9_thread_entry

/* gcc may call these two even in a freestanding program. */
	.weak memset
	.type memset, %function
memset:
	cbz x2, 2f
1:	subs x2, x2, 1
	strb w1, [x0, x2]
	b.ne 1b
2:	ret
	.size memset, . - memset

	.weak memcpy
	.type memcpy, %function
memcpy:
	cbz x2, 2f
1:	subs x2, x2, 1
	ldrb w3, [x1, x2]
	strb w3, [x0, x2]
	b.ne 1b
2:	ret
	.size memcpy, . - memcpy

/* Names the kernel, so that another one refuses the program with a hint. */
	.section .note.corewalk, "a", %note
	.balign 4
	.word 9, 3, 1 /* the sizes of the two texts, and the type */
	.asciz "corewalk"
	.balign 4
	.asciz "f9"
	.balign 4

	.section .note.GNU-stack, "", %progbits
