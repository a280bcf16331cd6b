import {
  AmbientLight,
  Color,
  DirectionalLight,
  Group,
  MOUSE,
  PerspectiveCamera,
  Scene,
  WebGLRenderer,
  type Mesh,
  type MeshBasicMaterial,
  type Object3D,
} from 'three';
import { OrbitControls } from 'three/addons/controls/OrbitControls.js';
import type { ColourScale } from './colour-scale';
import { drawLegend } from './legend';

const EXPORT_RATIO = 2;

/** A Three.js view of objects that are centred and 1 across. It draws only when something has changed. */
export class Stage {
  private readonly renderer: WebGLRenderer;
  private readonly scene = new Scene();
  private readonly content = new Group();
  private readonly camera = new PerspectiveCamera(30, 1, 0.01, 100);
  private readonly controls: OrbitControls;
  private readonly observer = new ResizeObserver(() => this.resize());
  private scales: readonly ColourScale[] = [];

  constructor(
    private readonly canvas: HTMLCanvasElement,
    private readonly legend: HTMLCanvasElement,
    private readonly isPlanar: boolean,
  ) {
    this.renderer = new WebGLRenderer({ canvas, antialias: true });
    const lamp = new DirectionalLight('white', 1.3);
    lamp.position.set(-0.4, 0.6, 1);
    this.camera.add(lamp, lamp.target).up.set(0, Number(isPlanar), Number(!isPlanar));
    this.scene.add(this.camera, this.content, new AmbientLight('white', 1.8)).background = new Color('white');
    this.controls = new OrbitControls(this.camera, canvas);
    Object.assign(this.controls, {
      enableRotate: !isPlanar,
      zoomToCursor: true,
      minDistance: 0.02,
      maxDistance: 40,
    });
    if (isPlanar) this.controls.mouseButtons.LEFT = MOUSE.PAN;
    this.controls.addEventListener('change', () => this.render());
    this.observer.observe(canvas);
  }

  show(objects: readonly Object3D[], scales: readonly ColourScale[]): void {
    this.clear();
    for (const object of objects) this.content.add(object);
    this.scales = scales;
    this.resize();
  }

  /** Frames something this wide, looking obliquely at a slice across `axis`. */
  frame(width: number, axis: number): void {
    const directions = [
      [1, -0.55, 0.45],
      [0.55, -1, 0.45],
      [0.3, -0.6, 1],
    ];
    const aspect = Math.min(1, this.canvas.clientWidth / (this.canvas.clientHeight || 1)) || 1;
    this.controls.target.set(0, 0, 0);
    this.camera.position
      .fromArray(this.isPlanar ? [0, 0, 1] : directions[axis])
      .setLength(width / 2 / Math.tan(Math.PI / 12) / aspect);
    this.controls.update();
  }

  /** The view with its legend, at twice the size of the screen's. */
  picture(): Promise<Blob | null> {
    this.resize(EXPORT_RATIO);
    const copy = Object.assign(document.createElement('canvas'), {
      width: this.canvas.width,
      height: this.canvas.height,
    });
    for (const layer of [this.canvas, this.legend]) copy.getContext('2d')!.drawImage(layer, 0, 0);
    this.resize();
    return new Promise((resolve) => copy.toBlob(resolve));
  }

  dispose(): void {
    this.observer.disconnect();
    this.clear();
    this.controls.dispose();
    this.renderer.dispose();
  }

  private clear(): void {
    for (const { geometry, material } of this.content.children as Mesh<
      Mesh['geometry'],
      MeshBasicMaterial
    >[]) {
      for (const resource of [geometry, material, material.map]) resource?.dispose();
    }
    this.content.clear();
  }

  private resize(ratio = devicePixelRatio): void {
    const { clientWidth: width, clientHeight: height } = this.canvas;
    if (!width || !height) return;
    this.renderer.setDrawingBufferSize(width, height, ratio);
    Object.assign(this.camera, { aspect: width / height }).updateProjectionMatrix();
    drawLegend(
      Object.assign(this.legend, { width: this.canvas.width, height: this.canvas.height }),
      this.scales,
      ratio,
    );
    this.render();
  }

  private render(): void {
    this.renderer.render(this.scene, this.camera);
  }
}
