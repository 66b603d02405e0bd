/** The calls of the A, B and C tables by number, named as in psx-spx. A number with no name jumps to address zero. */
import { Low } from './layout';

export interface CallTable {
  readonly letter: string;
  readonly address: number;
  readonly size: number;
  readonly names: readonly (string | undefined)[];
}

/** From runs of names, each keyed by its first number. */
function table(letter: string, address: number, size: number, runs: Record<number, string>): CallTable {
  const names: string[] = [];
  for (const [first, run] of Object.entries(runs)) {
    run.split(/\s+/).forEach((name, index) => (names[Number(first) + index] = name));
  }
  return { letter, address, size, names };
}

const times = (count: number, name: string): string => `${name} `.repeat(count).trim();
const FILE_CALLS = 'open lseek read write close ioctl exit isatty getc putc';
const TTY_CALLS = 'getchar putchar gets puts';

const TABLE_A = table('A', Low.TableA, 0xc0, {
  0x00: `${FILE_CALLS} todigit atof strtoul strtol abs abs`,
  0x10: `atoi atoi atob setjmp longjmp strcat strncat strcmp strncmp strcpy strncpy strlen
    strchr strrchr strchr strrchr`,
  0x20: `strpbrk strspn strcspn strtok strstr toupper tolower bcopy bzero memcmp memcpy memset
    memmove memcmp memchr rand`,
  0x30: `srand qsort strtod malloc free lsearch bsearch calloc realloc InitHeap exit ${TTY_CALLS} printf`,
  0x40: `SystemErrorUnresolvedException LoadTest Load Exec FlushCache init_a0_b0_c0_vectors GPU_dw gpu_send_dma
    SendGP1Command GPU_cw GPU_cwp send_gpu_linked_list gpu_abort_dma GetGPUStatus gpu_sync SystemError`,
  0x50: `SystemError LoadExec GetSysSp SystemError _96_init _bu_init _96_remove ${times(4, 'return0')}
    return0 return0 dev_tty_in_out return0 dev_cd_open`,
  0x60: `dev_cd_read return0 dev_cd_firstfile dev_cd_nextfile dev_cd_chdir dev_card_open dev_card_read dev_card_write
    return0 dev_card_firstfile dev_card_nextfile dev_card_erase dev_card_undelete dev_card_format dev_card_rename
    card_clear_error`,
  0x70: `_bu_init _96_init _96_remove ${times(5, 'return0')} CdAsyncSeekL ${times(3, 'return0')} CdAsyncGetStatus
    return0 CdAsyncReadSector return0`,
  0x80: `return0 CdAsyncSetMode ${times(14, 'return0')}`,
  0x90: `CdromIoIrqFunc1 CdromDmaIrqFunc1 CdromIoIrqFunc2 CdromDmaIrqFunc2 CdromGetInt5errCode CdInitSubFunc
    AddCDROMDevice AddMemCardDevice AddTtyDevice AddTtyDevice SystemError SystemError SetConf GetConf
    SetCdromIrqAutoAbort SetMem`,
  0xa0: `_boot SystemError EnqueueCdIntr DequeueCdIntr CdGetLbn CdReadSector CdGetStatus bufs_cb_0 bufs_cb_1 bufs_cb_2
    bufs_cb_3 _card_info _card_load _card_auto bufs_cb_4 card_write_test`,
  0xb0: 'return0 return0 _ioabort_raw return0 GetSystemInfo',
});

const TABLE_B = table('B', Low.TableB, 0x100, {
  0x00: `alloc_kernel_memory free_kernel_memory init_timer get_timer enable_timer_irq disable_timer_irq restart_timer
    DeliverEvent OpenEvent CloseEvent WaitEvent TestEvent EnableEvent DisableEvent OpenTh CloseTh ChangeTh`,
  0x12: `InitPAD2 StartPAD2 StopPAD2 PAD_init2 PAD_dr ReturnFromException ResetEntryInt HookEntryInt
    ${times(6, 'SystemError')} UnDeliverEvent ${times(3, 'SystemError')}`,
  0x2a: 'SystemError SystemError',
  0x32: `${FILE_CALLS} ${TTY_CALLS}`,
  0x40: `cd format firstfile2 nextfile rename erase undelete AddDrv DelDrv PrintInstalledDevices InitCARD2 StartCARD2
    StopCARD2 _card_info_subfunc _card_write _card_read`,
  0x50: `_new_card Krom2RawAdd SystemError Krom2Offset _get_errno _get_error GetC0Table GetB0Table _card_chan testdevice
    SystemError ChangeClearPAD _card_status _card_wait`,
});

const TABLE_C = table('C', Low.TableC, 0x80, {
  0x00: `EnqueueTimerAndVblankIrqs EnqueueSyscallHandler SysEnqIntRP SysDeqIntRP get_free_EvCB_slot get_free_TCB_slot
    ExceptionHandler InstallExceptionHandlers SysInitMemory SysInitKernelVariables ChangeClearRCnt SystemError
    InitDefInt SetIrqAutoAck return0 return0`,
  0x10: `return0 return0 InstallDevices FlushStdInOutPut return0 _cdevinput _cdevscan _circgetc _circputc _ioabort
    set_card_find_mode KernelRedirect AdjustA0Table get_card_find_mode`,
});

export const CALL_TABLES = [TABLE_A, TABLE_B, TABLE_C];

/** As in `B(3Dh)`. */
export const callLabel = ({ letter }: CallTable, number: number): string =>
  `${letter}(${(number >>> 0).toString(16).toUpperCase().padStart(2, '0')}h)`;
