/** Makes a compute shader of each program in src/kernels/assembly/portable, with only the declarations that it uses. */
import { readFileSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import ts from 'typescript';
import type { Shader } from '../src/kernels/machine.ts';
import { Translator, unsupported } from './wgsl.ts';

interface Module {
  path: string;
  declared: Map<string, ts.Statement>;
  /** The path of the module that each imported or re-exported name comes from. */
  sources: Map<string, string>;
}

function parse(path: string): Module {
  const file = ts.createSourceFile(path, readFileSync(path, 'utf8'), ts.ScriptTarget.Latest, true);
  const module: Module = { path, declared: new Map(), sources: new Map() };
  for (const node of file.statements) {
    if (ts.isImportDeclaration(node) || ts.isExportDeclaration(node)) {
      const names = ts.isImportDeclaration(node)
        ? node.importClause?.namedBindings
        : node.exportClause;
      const source = join(dirname(path), `${node.moduleSpecifier?.getText().slice(1, -1)}.ts`);
      names?.forEachChild((name) => void module.sources.set(name.getText(), source));
      continue;
    }
    const named = ts.isVariableStatement(node) ? node.declarationList.declarations[0] : node;
    const name = ts.getNameOfDeclaration(named as ts.Declaration) ?? unsupported(node);
    module.declared.set(name.getText(), node);
  }
  return module;
}

/** The size in bytes, if `node` declares an array of the item's own. */
function ownSizeOf(node: ts.VariableStatement): ts.Expression | undefined {
  const [{ initializer }] = node.declarationList.declarations;
  const isOwn =
    initializer &&
    ts.isCallExpression(initializer) &&
    initializer.expression.getText() === 'memory.data';
  return isOwn ? initializer.arguments[0] : undefined;
}

/** Collects what one program refers to. */
class Linker {
  readonly texts = new Map<string, string>();
  /** Where the next array of the item's own begins, in fours. */
  owned = '0';

  constructor(
    private readonly moduleAt: (path: string) => Module,
    private readonly primitives: string,
  ) {}

  nameOf(module: Module, name: string, member?: string): string {
    const source = module.sources.get(name);
    if (source?.endsWith('primitives.ts'))
      return this.primitives.includes(` ${name}_`) ? `${name}_` : name;
    if (source) return this.nameOf(this.moduleAt(source), name, member);
    const node = module.declared.get(name);
    // A suffix keeps local names clear of WGSL's many reserved words.
    if (!node) return `${name}_v`;
    if (ts.isEnumDeclaration(node)) {
      const index = node.members.findIndex((one) => one.getText() === member);
      return index < 0 ? unsupported(node) : String(index);
    }
    const full = `${basename(module.path, '.ts').replaceAll('-', '_')}_${name}`;
    if (!this.texts.has(full)) {
      this.texts.set(full, '');
      this.texts.set(full, this.declare(module, node, full));
    }
    return full;
  }

  private declare(module: Module, node: ts.Statement, full: string): string {
    const translator = new Translator((name, member) => this.nameOf(module, name, member));
    if (ts.isFunctionDeclaration(node)) return translator.function(node);
    if (!ts.isVariableStatement(node)) unsupported(node);
    const bytes = ownSizeOf(node);
    if (!bytes) return `${translator.variable(node.declarationList, ['const', 'var<private>'])};`;
    const start = this.owned;
    this.owned = `${full} + (${translator.expression(bytes)} + 15) / 16`;
    return `const ${full}: Own = ${start};`;
  }
}

/** The first word of `given` is the number of items, and the program's own arguments follow. */
function entryFor(program: string, floats: boolean[]): string {
  const list = floats.map((float, k) => {
    const word = `given[${(k + 1) >> 2}][${(k + 1) & 3}]`;
    return float ? `bitcast<f32>(${word})` : word;
  });
  return `@group(0) @binding(1) var<uniform> given: array<vec4i, 4>;
override WORKGROUP: u32;
@compute @workgroup_size(WORKGROUP)
fn main(@builtin(global_invocation_id) id: vec3u, @builtin(num_workgroups) groups: vec3u) {
let item = i32(id.x + id.y * groups.x * WORKGROUP);
if (item < given[0][0]) { ${program}(${['item', 'item + 1', ...list].join(', ')}); }
}`;
}

export function shadersIn(folder: string): Record<string, Shader> {
  const modules = new Map<string, Module>();
  function moduleAt(path: string): Module {
    const module = modules.get(path) ?? parse(path);
    modules.set(path, module);
    return module;
  }
  const primitives = readFileSync(join(folder, 'primitives.wgsl'), 'utf8');
  const shaders: Record<string, Shader> = {};
  for (const [name, path] of moduleAt(join(folder, 'programs.ts')).sources) {
    const [linker, module] = [new Linker(moduleAt, primitives), moduleAt(path)];
    const { parameters } = module.declared.get(name) as ts.FunctionDeclaration;
    const floats = parameters.slice(2).map(({ type }) => type?.getText() === 'f32');
    const entry = entryFor(linker.nameOf(module, name), floats);
    const parts = [
      primitives,
      ...linker.texts.values(),
      `const OWNED = ${linker.owned} + 1;`,
      entry,
    ];
    shaders[name] = { code: parts.join('\n'), floats };
  }
  return shaders;
}
