/* Stands in for dotnet.exe, which no NuGet pack has. Like it, this only hands its arguments to hostfxr. */
#include <windows.h>
#include <string.h>
#include <wchar.h>

#define LONGEST_PATH 4096
#define MOST_RECORDS 64
#define END_OF_CHAIN ((Record *)-1)

typedef EXCEPTION_REGISTRATION_RECORD Record;
typedef int (*Start)(int count, wchar_t **words, const wchar_t *host, const wchar_t *root, const wchar_t *app);
typedef struct { Record *at; void *handler; } Known;

/* The records that this thread has had, for a dead one may have been overwritten, and its link to the rest with it. */
static __thread Known known[MOST_RECORDS];
static __thread int known_count;

static ULONG64 module_of(void *code)
{
    void *base = NULL;
    RtlPcToFileHeader(code, &base);
    return (ULONG64)base;
}

/* Only Wine's own modules make records. A dead one may hold any address, such as a return address of the JIT's. */
static BOOL is_wines(void *code)
{
    static const char mark[] = "Wine builtin DLL";
    const IMAGE_DOS_HEADER *header = (const IMAGE_DOS_HEADER *)module_of(code);
    return header != NULL && memcmp(header + 1, mark, sizeof mark) == 0;
}

static void remember(Record *record)
{
    if (!is_wines((void *)record->Handler)) return;
    int index = 0;
    while (index < known_count && known[index].at != record) index++;
    if (index == MOST_RECORDS) return;
    known[index] = (Known){ record, (void *)record->Handler };
    if (index == known_count) known_count++;
}

/* Returns the module of the frame that it leaves. */
static ULONG64 unwind(CONTEXT *context)
{
    ULONG64 base = 0, frame;
    void *data;
    RUNTIME_FUNCTION *function = RtlLookupFunctionEntry(context->Rip, &base, NULL);
    if (function)
    {
        RtlVirtualUnwind(UNW_FLAG_NHANDLER, base, context->Rip, function, context, &data, &frame, NULL);
        return base;
    }
    context->Rip = *(ULONG64 *)context->Rsp;
    context->Rsp += 8;
    return 0;
}

/*
 * Wine 8 keeps a chain of records on the stack for handlers of its own. The runtime resumes after a catch without
 * telling it, so at the next exception Wine would call through a record in a dead frame, and the thread would die.
 * This rebuilds the chain from the records that lie in a live frame of the module that has their handler.
 */
static LONG CALLBACK drop_dead_records(EXCEPTION_POINTERS *thrown)
{
    NT_TIB *thread = (NT_TIB *)NtCurrentTeb();
    CONTEXT context = *thrown->ContextRecord;
    ULONG64 top = (ULONG64)thread->StackBase - sizeof(Record), floor = (ULONG64)thread->StackLimit;
    for (Record *at = thread->ExceptionList; (ULONG64)at > floor && (ULONG64)at <= top; at = at->Next)
    {
        remember(at);
        floor = (ULONG64)at;
    }

    Known live[MOST_RECORDS];
    int live_count = 0;
    while (known_count > 0 && context.Rip != 0 && context.Rsp < top)
    {
        ULONG64 low = context.Rsp, module = unwind(&context);
        if (context.Rsp <= low) break;
        for (int i = 0; i < known_count && module != 0; i++)
        {
            Known record = known[i];
            BOOL is_in_frame = (ULONG64)record.at >= low && (ULONG64)record.at < context.Rsp;
            if (is_in_frame && record.at->Handler == record.handler && module_of(record.handler) == module)
                live[live_count++] = record;
        }
    }

    Record **link = &thread->ExceptionList;
    for (known_count = 0; known_count < live_count; known_count++)
    {
        known[known_count] = live[known_count];
        *link = live[known_count].at;
        link = &(*link)->Next;
    }
    *link = END_OF_CHAIN;
    return EXCEPTION_CONTINUE_SEARCH;
}

int wmain(int count, wchar_t **words)
{
    static wchar_t host[LONGEST_PATH], root[LONGEST_PATH], app[LONGEST_PATH], library[LONGEST_PATH];
    AddVectoredExceptionHandler(TRUE, drop_dead_records);
    GetModuleFileNameW(NULL, host, LONGEST_PATH - MAX_PATH);
    wcsrchr(wcscpy(root, host), L'\\')[1] = 0;
    wcscat(wcscpy(app, root), L"dotnet.dll");
    wcscat(wcscpy(library, root), L"host\\fxr\\" PATCH L"\\hostfxr.dll");
    Start start = (Start)GetProcAddress(LoadLibraryW(library), "hostfxr_main_startupinfo");
    return start ? start(count, words, host, root, app) : 127;
}
