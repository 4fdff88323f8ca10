package libc

/*
#define _GNU_SOURCE
#include <pthread.h>
#include <sys/resource.h>

#ifdef __GLIBC__
#include <malloc.h>

__attribute__((constructor)) static void dtnemu_shrink_threads(void) {
	struct rlimit cap;
	if (getrlimit(RLIMIT_AS, &cap) != 0 || cap.rlim_cur == RLIM_INFINITY) {
		return;
	}
	mallopt(M_ARENA_MAX, 1);
#if __GLIBC_PREREQ(2, 18)
	pthread_attr_t thread;
	if (pthread_attr_init(&thread) == 0) {
		// Goroutines have stacks of their own.
		if (pthread_attr_setstacksize(&thread, 512 << 10) == 0) {
			pthread_setattr_default_np(&thread);
		}
		pthread_attr_destroy(&thread);
	}
#endif
}
#endif
*/
import "C"
