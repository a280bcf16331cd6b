/** Why a file could not be read or written, in plain words. */
import { constants } from 'node:os';

const FILE_FAULTS: Record<string, string> = {
  ENOENT: 'there is no such file or folder',
  ENOTDIR: 'a part of its path is not a folder',
  EEXIST: 'a file is in the way',
  EISDIR: 'it is a folder',
  EACCES: 'permission is denied',
  EPERM: 'permission is denied',
  EROFS: 'the disk is read-only',
  ENOSPC: 'the disk is full',
  EDQUOT: 'the disk quota is used up',
  EFBIG: 'it would be larger than the disk or a limit allows',
  EIO: 'the disk reports an error',
  EBUSY: 'another program is using it',
  ELOOP: 'its links form a loop',
  ENAMETOOLONG: 'its name is too long',
  ERR_INVALID_ARG_VALUE: 'its name is not valid',
};

export function fileFault(error: unknown): string {
  const { code = '', errno = 0, message } = error as NodeJS.ErrnoException;
  // Node 20 has no name for this one.
  return FILE_FAULTS[-errno === constants.errno.EDQUOT ? 'EDQUOT' : code] ?? message;
}
