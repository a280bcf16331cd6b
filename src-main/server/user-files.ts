import { existsSync, readdirSync, statSync } from 'node:fs';
import { dirname, join, sep } from 'node:path';
import type { Project } from '../../src-core';
import { extensionOf } from '../../src-core/formats/read-mesh';
import { InputError } from '../../src-core/project/errors';
import { linkedImports, linkedWaveforms } from '../../src-core/project/imports';
import { fileFault } from '../../src-core/study/environment';
import { linkedPath } from '../../src-core/study/linked-path';
import { isMeshFile, PROJECT_EXTENSION, saveProject, stampOf } from '../files/projects';
import { checkReachable, Forbidden, isReachable, realPath } from '../files/reach';
import type { Listing, ProjectDocument, Routes } from './api';

export class AlreadyExists extends InputError {}

const isProjectFile = (path: string): boolean => extensionOf(path) === PROJECT_EXTENSION;

const isTableFile = (path: string): boolean => ['.csv', '.tsv'].includes(extensionOf(path));

const tablesOf = (project: Project, baseDir: string): string[] =>
  linkedWaveforms(project).map(({ link }) => linkedPath(baseDir, link.csv));

/** What the window may reach: projects and meshes under the picker's folders, and files that the user has named. */
export class UserFiles {
  private readonly roots: string[];
  private readonly granted = new Set<string>();
  /** A solve may read these, but the window can neither open nor replace them. */
  private readonly waveforms = new Set<string>();

  constructor(folders: readonly string[]) {
    // A desktop starts programs in the root of the disk, which is nobody's own folder.
    this.roots = [...new Set(folders.map(realPath))].filter(
      (folder) => dirname(folder) !== folder && existsSync(folder),
    );
  }

  get reachable(): string[] {
    return [...this.roots, ...this.granted, ...this.waveforms];
  }

  grant(path: string): void {
    this.granted.add(realPath(path));
  }

  /** Opening a project opens the meshes and the tables that it names. */
  grantImports(project: Project, baseDir: string): void {
    for (const { file } of linkedImports(project))
      if (isMeshFile(file)) this.grant(linkedPath(baseDir, file));
    for (const path of tablesOf(project, baseDir)
      .filter((own) => existsSync(own))
      .map(realPath))
      if (isTableFile(path) && statSync(path).isFile()) this.waveforms.add(path);
  }

  checkOpenable(path: string): void {
    checkReachable(path, this.reachable);
    if (!this.granted.has(realPath(path)) && !isProjectFile(path) && !isMeshFile(path)) {
      throw new Forbidden('', `${JSON.stringify(path)} is neither a project nor a mesh`);
    }
  }

  list(wanted = this.roots[0] ?? sep): Listing {
    checkReachable(wanted, this.roots);
    const folder = realPath(wanted);
    let names: string[];
    try {
      names = readdirSync(folder);
    } catch (error) {
      throw new InputError('', `cannot list ${JSON.stringify(wanted)}: ${fileFault(error)}`);
    }
    const entries = names
      .map((name) => ({ name, path: join(folder, name) }))
      .filter(({ path }) => existsSync(path) && isReachable(path, this.roots))
      .map((entry) => ({ ...entry, isFolder: statSync(entry.path).isDirectory() }))
      .filter(({ path, isFolder }) => isFolder || isProjectFile(path) || isMeshFile(path))
      .sort((a, b) => Number(b.isFolder) - Number(a.isFolder) || a.name.localeCompare(b.name));
    return {
      folder,
      parent: isReachable(dirname(folder), this.roots) ? dirname(folder) : undefined,
      separator: sep,
      roots: this.roots,
      entries,
    };
  }

  checkWritable(path: string): void {
    checkReachable(path, this.reachable);
    const isNamedByUser = this.granted.has(realPath(path)) && !isMeshFile(realPath(path));
    if (!isNamedByUser && !isProjectFile(realPath(path)))
      throw new Forbidden('', `a project's name must end in ${PROJECT_EXTENSION}`);
  }

  checkDocument({ project, path, baseDir = '.' }: ProjectDocument): void {
    if (path) this.checkWritable(path);
    for (const { file } of linkedImports(project).filter((shape) => isMeshFile(shape.file)))
      checkReachable(linkedPath(baseDir, file), this.reachable);
    for (const table of tablesOf(project, baseDir).filter((own) => existsSync(own)))
      checkReachable(table, this.reachable);
  }

  save({ project, path, baseDir, stamp, replace }: Routes['save'][0]): ProjectDocument {
    this.checkWritable(path);
    if (!replace && existsSync(path)) throw new AlreadyExists('', `${JSON.stringify(path)} exists already`);
    if (stamp && (stampOf(path) ?? stamp) !== stamp)
      throw new AlreadyExists('', `${JSON.stringify(path)} has changed on disk since it was opened`);
    return {
      project: saveProject(path, project, baseDir),
      path,
      baseDir: dirname(path),
      stamp: stampOf(path),
    };
  }
}
