/** The bundler gathers imported style sheets beside each page's script. */
declare module '*.css';
