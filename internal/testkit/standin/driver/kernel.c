// This file stands in for the kernel's driver of some GPUs. It accepts everything and runs nothing, which is enough for
// Mesa's real drivers to load, report their limits and compile shaders. STANDIN_GPUS lists the GPUs, with commas.
#define _GNU_SOURCE
#include <errno.h>
#include <fcntl.h>
#include <stdarg.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/stat.h>
#include <sys/syscall.h>
#include <unistd.h>

#include <xf86drm.h>

#include <amdgpu_drm.h>
#include <i915_drm.h>

enum { AMD = 0x1002, INTEL = 0x8086 };

typedef struct {
    const char *name, *driver;
    int vendor, device;
    // These are only for AMD: the family and the revision of the chip, its compute units, and its own memory.
    int family, revision, units, mebibytes;
} Model;

static const Model models[] = {
    {"navi21", "amdgpu", AMD, 0x73bf, 143, 0x28, 80, 16384},
    {"rembrandt", "amdgpu", AMD, 0x1681, 146, 1, 12, 512},
    {"tgl", "i915", INTEL, 0x9a49},
};

// A GPU's node is a sparse file in memory, in which each buffer has a range of its own.
typedef struct {
    const Model *model;
    char node[32];
    ino_t inode;
} GPU;

enum { MAX_GPUS = 4, MAX_BUFFERS = 1 << 22, PAGE = 4096 };
static GPU gpus[MAX_GPUS];
static int gpuCount;
static uint64_t offsets[MAX_BUFFERS], sizes[MAX_BUFFERS], nextOffset = PAGE;
static uint32_t handles;

static void addGPU(const Model *model) {
    int file = memfd_create("gpu", 0);
    struct stat status;
    if (ftruncate(file, 1ull << 42) || fstat(file, &status)) abort();
    GPU *gpu = &gpus[gpuCount++];
    gpu->model = model;
    gpu->inode = status.st_ino;
    sprintf(gpu->node, "/proc/self/fd/%d", file);
}

__attribute__((constructor)) static void addGPUs(void) {
    const char *list = getenv("STANDIN_GPUS");
    char *names = strdup(list ? list : "");
    for (char *name; (name = strsep(&names, ",")) && gpuCount < MAX_GPUS;) {
        for (size_t i = 0; i < sizeof models / sizeof *models; i++) {
            if (!strcmp(name, models[i].name)) addGPU(&models[i]);
        }
    }
}

static GPU *gpuOf(int file) {
    struct stat status;
    if (fstat(file, &status)) return NULL;
    for (int i = 0; i < gpuCount; i++) {
        if (gpus[i].inode == status.st_ino) return &gpus[i];
    }
    return NULL;
}

// describe returns what libdrm would, in one piece, since the caller frees it so.
static drmDevicePtr describe(GPU *gpu) {
    struct {
        drmDevice device;
        char *nodes[DRM_NODE_MAX];
        drmPciBusInfo bus;
        drmPciDeviceInfo ids;
    } *all = calloc(1, sizeof *all);
    all->nodes[DRM_NODE_PRIMARY] = all->nodes[DRM_NODE_RENDER] = gpu->node;
    all->bus.bus = gpu - gpus;
    all->ids = (drmPciDeviceInfo){.vendor_id = gpu->model->vendor, .device_id = gpu->model->device, .revision_id = 1};
    all->device = (drmDevice){all->nodes, 1 << DRM_NODE_PRIMARY | 1 << DRM_NODE_RENDER, DRM_BUS_PCI, {&all->bus}, {&all->ids}};
    return &all->device;
}

int drmGetDevice2(int file, uint32_t flags, drmDevicePtr *device) {
    GPU *gpu = gpuOf(file);
    if (!gpu) return -ENODEV;
    *device = describe(gpu);
    return 0;
}

int drmGetDevices2(uint32_t flags, drmDevicePtr devices[], int most) {
    for (int i = 0; devices && i < gpuCount && i < most; i++) devices[i] = describe(&gpus[i]);
    return gpuCount;
}

// libdrm takes two files for one GPU if these names are the same.
char *drmGetPrimaryDeviceNameFromFd(int file) {
    GPU *gpu = gpuOf(file);
    return gpu ? strdup(gpu->node) : NULL;
}

static uint32_t allocate(uint64_t size) {
    uint32_t handle = __sync_add_and_fetch(&handles, 1);
    sizes[handle] = (size + PAGE - 1) / PAGE * PAGE;
    offsets[handle] = __sync_fetch_and_add(&nextOffset, sizes[handle]);
    return handle;
}

static struct drm_amdgpu_info_device amdDevice(const Model *model, int engines) {
    struct drm_amdgpu_info_device device = {
        .device_id = model->device, .family = model->family, .external_rev = model->revision,
        .num_shader_engines = engines, .num_shader_arrays_per_engine = 2,
        .cu_active_number = model->units, .num_cu_per_sh = model->units / engines / 2,
        .gpu_counter_freq = 100000, .max_engine_clock = 2000000,
        .num_rb_pipes = 4 * engines, .enabled_rb_pipes_mask = (1 << 4 * engines) - 1, .num_tcc_blocks = 4 * engines,
        .ids_flags = engines == 1 ? AMDGPU_IDS_FLAGS_FUSION : 0,
        .virtual_address_offset = 1 << 21, .virtual_address_max = 1ull << 47, .virtual_address_alignment = PAGE,
        .high_va_offset = 0xffff800000000000, .high_va_max = 0xffffffffffe00000,
        .pte_fragment_size = 1 << 21, .gart_page_size = PAGE, .wave_front_size = 32, .vram_bit_width = 256,
    };
    for (int i = 0; i < 2 * engines; i++) device.cu_bitmap[i / 2][i % 2] = (1 << device.num_cu_per_sh) - 1;
    return device;
}

static struct drm_amdgpu_heap_info heap(uint64_t bytes) { return (struct drm_amdgpu_heap_info){bytes, bytes, 0, bytes / 4 * 3}; }

static void answerAMD(const Model *model, struct drm_amdgpu_info *query) {
    union {
        uint32_t word;
        struct drm_amdgpu_info_device device;
        struct drm_amdgpu_info_hw_ip block;
        struct drm_amdgpu_memory_info memory;
        char room[1024];
    } answer;
    memset(&answer, 0, sizeof answer);
    int engines = model->units > 20 ? 4 : 1;
    switch (query->query) {
    case AMDGPU_INFO_ACCEL_WORKING:
        answer.word = 1;
        break;
    case AMDGPU_INFO_READ_MMR_REG: // The only register that is read is GB_ADDR_CONFIG.
        answer.word = engines > 1 ? 0x444 : 0x242;
        break;
    case AMDGPU_INFO_FW_VERSION:
        answer.word = 100;
        break;
    case AMDGPU_INFO_MEMORY:
        answer.memory.vram = answer.memory.cpu_accessible_vram = heap((uint64_t)model->mebibytes << 20);
        answer.memory.gtt = heap(8ull << 30);
        break;
    case AMDGPU_INFO_HW_IP_INFO:
        if (query->query_hw_ip.type <= AMDGPU_HW_IP_COMPUTE) answer.block = (struct drm_amdgpu_info_hw_ip){10, 3, 0, 32, 32, 1};
        break;
    case AMDGPU_INFO_DEV_INFO:
        answer.device = amdDevice(model, engines);
        break;
    }
    memcpy((void *)query->return_pointer, &answer, query->return_size < sizeof answer ? query->return_size : sizeof answer);
}

#define AS(type) ((type *)argument)

static int serveAMD(const Model *model, int command, void *argument, size_t size) {
    switch (command) {
    case DRM_AMDGPU_INFO:
        answerAMD(model, argument);
        break;
    case DRM_AMDGPU_GEM_CREATE:
        AS(union drm_amdgpu_gem_create)->out.handle = allocate(AS(union drm_amdgpu_gem_create)->in.bo_size);
        break;
    case DRM_AMDGPU_GEM_MMAP:
        AS(union drm_amdgpu_gem_mmap)->out.addr_ptr = offsets[AS(union drm_amdgpu_gem_mmap)->in.handle];
        break;
    case DRM_AMDGPU_CTX:
    case DRM_AMDGPU_CS:
    case DRM_AMDGPU_WAIT_CS:
    case DRM_AMDGPU_GEM_WAIT_IDLE:
        memset(argument, 0, size); // All work is done at once.
        break;
    }
    return 0;
}

static int serveIntel(const Model *model, int command, void *argument) {
    switch (command) {
    case DRM_I915_GETPARAM: {
        int asked = AS(drm_i915_getparam_t)->param;
        *AS(drm_i915_getparam_t)->value = asked == I915_PARAM_CHIPSET_ID ? model->device : asked == I915_PARAM_MMAP_GTT_VERSION ? 4 : 1;
        break;
    }
    case DRM_I915_GEM_CREATE:
        AS(struct drm_i915_gem_create)->handle = allocate(AS(struct drm_i915_gem_create)->size);
        break;
    case DRM_I915_GEM_MMAP_GTT:
        AS(struct drm_i915_gem_mmap_offset)->offset = offsets[AS(struct drm_i915_gem_mmap_offset)->handle];
        break;
    case DRM_I915_GEM_CONTEXT_CREATE:
        *AS(uint32_t) = 1;
        break;
    case DRM_I915_GEM_CONTEXT_GETPARAM:
        AS(struct drm_i915_gem_context_param)->value = 1ull << 48;
        break;
    case DRM_I915_GEM_GET_APERTURE:
        AS(struct drm_i915_gem_get_aperture)->aper_size = 4ull << 30;
        break;
    case DRM_I915_GEM_MADVISE:
        AS(struct drm_i915_gem_madvise)->retained = 1;
        break;
    case DRM_I915_QUERY: // Mesa then goes by its own tables.
        errno = EINVAL;
        return -1;
    }
    return 0;
}

// answerVersion serves the first request that Mesa makes of any GPU that it opens.
static void answerVersion(const Model *model, struct drm_version *version) {
    if (getenv("STANDIN_TRACE")) fprintf(stderr, "standin open %s\n", model->name);
    version->version_major = 3;
    version->version_minor = 49;
    if (version->name) {
        memcpy(version->name, model->driver, strlen(model->driver));
        *version->date = *version->desc = '-';
    }
    version->name_len = strlen(model->driver);
    version->date_len = version->desc_len = 1;
}

int ioctl(int file, unsigned long request, ...) {
    va_list arguments;
    va_start(arguments, request);
    void *argument = va_arg(arguments, void *);
    va_end(arguments);
    GPU *gpu = _IOC_TYPE(request) == DRM_IOCTL_BASE ? gpuOf(file) : NULL;
    if (!gpu) return syscall(SYS_ioctl, file, request, argument);
    switch (_IOC_NR(request)) {
    case _IOC_NR(DRM_IOCTL_VERSION):
        answerVersion(gpu->model, argument);
        return 0;
    case _IOC_NR(DRM_IOCTL_GET_CAP):
        AS(struct drm_get_cap)->value = 1;
        return 0;
    case _IOC_NR(DRM_IOCTL_SYNCOBJ_CREATE):
        AS(struct drm_syncobj_create)->handle = 1;
        return 0;
    case _IOC_NR(DRM_IOCTL_GEM_CLOSE): {
        uint32_t handle = AS(struct drm_gem_close)->handle;
        return fallocate(file, FALLOC_FL_PUNCH_HOLE | FALLOC_FL_KEEP_SIZE, offsets[handle], sizes[handle]);
    }
    }
    int command = _IOC_NR(request) - DRM_COMMAND_BASE;
    if (gpu->model->vendor == AMD) return serveAMD(gpu->model, command, argument, _IOC_SIZE(request));
    return serveIntel(gpu->model, command, argument);
}
