// This file wraps the OpenGL functions that a program gets from EGL, on any driver. It can log them, and make the GPU fail.
//
//     STANDIN_TRACE          Log each compilation and what the compiler says of it, each dispatch, and each wait.
//     STANDIN_STALL_AFTER    After so many dispatches, all others do nothing.
//     STANDIN_RESET_AFTER    After so many, the GPU reports that it was reset.
//     STANDIN_FIND           The compiler takes this text of a shader for that of STANDIN_REPLACE.
#define _GNU_SOURCE
#include <dlfcn.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define GL_GLEXT_PROTOTYPES
#include <GL/glcorearb.h>

static void *(*getProcAddress)(const char *);
#define REAL(function) ((__typeof__(function) *)getProcAddress(#function))

#define TRACE(...) \
    if (getenv("STANDIN_TRACE")) fprintf(stderr, "standin " __VA_ARGS__)

static long dispatches;

// hasPassed reports whether a variable is set, to fewer dispatches than have been made.
static int hasPassed(const char *variable) { return getenv(variable) && dispatches > atol(getenv(variable)); }

static void traceMessage(GLenum source, GLenum type, GLuint id, GLenum severity, GLsizei length, const GLchar *text, const void *user) {
    TRACE("message %.*s\n", (int)strcspn(text, "\n"), text);
}

// traceSource logs the macros that are numbers, and then the first line of the comment that says which kernel this is.
static void traceSource(const char *source) {
    const char *comment = strstr(source, "\n// ");
    char macros[2048] = "", name[64], value[16];
    for (const char *line = source; line && line < comment && strlen(macros) < 1900; line = strchr(line + 1, '\n')) {
        if (sscanf(line, " #define %63[A-Z_]%*[ ]%15[0-9]", name, value) == 2) sprintf(macros + strlen(macros), "%s=%s ", name, value);
    }
    TRACE("compile %s%.*s\n", macros, (int)strcspn(comment + 1, "\n"), comment + 1);
}

static GLuint createShaderProgramv(GLenum type, GLsizei count, const GLchar *const *sources) {
    if (getenv("STANDIN_TRACE")) {
        REAL(glDebugMessageCallback)(traceMessage, NULL);
        REAL(glEnable)(GL_DEBUG_OUTPUT);
        REAL(glEnable)(GL_DEBUG_OUTPUT_SYNCHRONOUS);
        traceSource(*sources);
    }
    const char *find = getenv("STANDIN_FIND"), *source = *sources;
    const char *found = find ? strstr(source, find) : NULL;
    char *edited = NULL;
    if (found && asprintf(&edited, "%.*s%s%s", (int)(found - source), source, getenv("STANDIN_REPLACE"), found + strlen(find)) > 0) {
        source = edited;
    }
    GLuint program = REAL(glCreateShaderProgramv)(type, count, &source);
    free(edited);
    TRACE("program %u\n", program);
    return program;
}

// countDispatch logs one of so many work groups, and reports whether it is to be made.
static int countDispatch(long workGroups) {
    GLint program, size[3];
    REAL(glGetIntegerv)(GL_CURRENT_PROGRAM, &program);
    REAL(glGetProgramiv)(program, GL_COMPUTE_WORK_GROUP_SIZE, size);
    TRACE("dispatch %d %ld\n", program, workGroups * size[0] * size[1] * size[2]);
    dispatches++;
    return !hasPassed("STANDIN_STALL_AFTER");
}

static void dispatchCompute(GLuint x, GLuint y, GLuint z) {
    if (countDispatch((long)x * y * z)) REAL(glDispatchCompute)(x, y, z);
}

static void dispatchComputeIndirect(GLintptr offset) {
    GLuint groups[3];
    REAL(glMemoryBarrier)(GL_ALL_BARRIER_BITS);
    REAL(glGetBufferSubData)(GL_DISPATCH_INDIRECT_BUFFER, offset, sizeof groups, groups);
    if (countDispatch((long)groups[0] * groups[1] * groups[2])) REAL(glDispatchComputeIndirect)(offset);
}

// A software driver has no reset to report, so here the context claims to report them.
static void getIntegerv(GLenum name, GLint *values) {
    if (name == GL_RESET_NOTIFICATION_STRATEGY && getenv("STANDIN_RESET_AFTER")) {
        *values = GL_LOSE_CONTEXT_ON_RESET;
    } else {
        REAL(glGetIntegerv)(name, values);
    }
}

static GLenum getGraphicsResetStatus(void) {
    TRACE("reset-status\n");
    return hasPassed("STANDIN_RESET_AFTER") ? GL_UNKNOWN_CONTEXT_RESET : GL_NO_ERROR;
}

// Each of the functions below makes the host wait, and is logged with the bytes that it reads.

static void getBufferSubData(GLenum target, GLintptr offset, GLsizeiptr size, void *into) {
    TRACE("wait %ld\n", (long)size);
    REAL(glGetBufferSubData)(target, offset, size, into);
}

static void readPixels(GLint x, GLint y, GLsizei width, GLsizei height, GLenum format, GLenum type, void *into) {
    int channels = format == GL_RED_INTEGER ? 1 : format == GL_RG_INTEGER ? 2 : 4;
    TRACE("wait %ld\n", 4L * channels * width * height);
    REAL(glReadPixels)(x, y, width, height, format, type, into);
}

static GLenum clientWaitSync(GLsync fence, GLbitfield flags, GLuint64 timeout) {
    TRACE("wait 0\n");
    return REAL(glClientWaitSync)(fence, flags, timeout);
}

static void finish(void) {
    TRACE("wait 0\n");
    REAL(glFinish)();
}

static const struct {
    const char *name;
    void *function;
} wrappers[] = {
    {"glCreateShaderProgramv", createShaderProgramv},
    {"glDispatchCompute", dispatchCompute},
    {"glDispatchComputeIndirect", dispatchComputeIndirect},
    {"glGetIntegerv", getIntegerv},
    {"glGetGraphicsResetStatusARB", getGraphicsResetStatus},
    {"glGetBufferSubData", getBufferSubData},
    {"glReadPixels", readPixels},
    {"glClientWaitSync", clientWaitSync},
    {"glFinish", finish},
    // These would wait unlogged, so a program that calls one is ended.
    {"glGetTexImage", abort},
    {"glMapBufferRange", abort},
};

static void *getWrapper(const char *name) {
    for (size_t i = 0; i < sizeof wrappers / sizeof *wrappers; i++) {
        if (!strcmp(name, wrappers[i].name)) return wrappers[i].function;
    }
    return getProcAddress(name);
}

// The program loads EGL itself, so the wrappers go in where it looks up eglGetProcAddress.
void *dlsym(void *library, const char *name) {
    void *(*realDlsym)(void *, const char *) = dlvsym(RTLD_NEXT, "dlsym", "GLIBC_2.34");
    if (strcmp(name, "eglGetProcAddress")) return realDlsym(library, name);
    getProcAddress = realDlsym(library, name);
    return getWrapper;
}
